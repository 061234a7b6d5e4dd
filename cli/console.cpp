#include "console.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <csignal>
#include <cstdio>

namespace peanut::cli {
namespace {

volatile std::sig_atomic_t pending_signal = 0;

extern "C" void remember_signal(int number) {
  pending_signal = number;
  std::signal(number, SIG_DFL);  // a second one stops at once
}

/// Whether its progress is even enough to tell the time left.
bool is_steady(std::string_view stage) { return stage == "simulate" || stage == "frames"; }

}  // namespace

void defer_signals() {
  for (const int number : {SIGINT, SIGTERM}) {
    struct sigaction inherited {};
    sigaction(number, nullptr, &inherited);
    if (inherited.sa_handler != SIG_IGN) std::signal(number, remember_signal);
  }
}

void stop_if_signalled() {
  if (pending_signal != 0) throw Interrupted{pending_signal};
}

Console::Console(bool quiet) : quiet_(quiet), on_terminal_(isatty(STDERR_FILENO) != 0) {
  // A file size limit then fails a write, like a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
}

Progress Console::progress() {
  return [this](std::string_view stage, double fraction) {
    stop_if_signalled();
    if (is_steady(stage) && first_fraction_ < 0) first_fraction_ = fraction;
    if (on_terminal_ && !quiet_ && seconds() >= next_bar_) show_bar(stage, fraction);
  };
}

void Console::show_bar(std::string_view stage, double fraction) {
  constexpr int width = 30;
  const double done = fraction > 0 ? std::min(fraction, 1.0) : 0;
  std::string left;
  if (is_steady(stage) && done > first_fraction_) {
    const long rest = std::lround(std::min(1e8, seconds() * (1 - done) / (done - first_fraction_)));
    left = fmt::format(", {}:{:02}:{:02} left", rest / 3600, rest / 60 % 60, rest % 60);
  }
  fmt::print(stderr, "\r\033[K{:<16}[{:<{}}] {:3.0f}%{}", stage,
             std::string(std::lround(done * width), '#'), width, 100 * done, left);
  bar_shown_ = true;
  next_bar_ = seconds() + 0.1;
}

void Console::clear_bar() {
  if (bar_shown_) std::fputs("\r\033[K", stderr);
  bar_shown_ = false;
}

void Console::say(const std::string& message) {
  clear_bar();
  std::fputs((message + '\n').c_str(), stderr);
}

void Console::chat(const std::string& message) {
  if (!quiet_) say(message);
}

void reserve_standard_streams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(stream, F_GETFD) < 0)
      open("/dev/null", stream == STDOUT_FILENO ? O_RDONLY : O_WRONLY);
  }
}

}  // namespace peanut::cli
