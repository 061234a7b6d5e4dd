#pragma once

#include <string>

#include "peanut/options.hpp"
#include "peanut/runtime.hpp"

namespace peanut::cli {

using Clock = std::chrono::steady_clock;

inline double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

/// Thrown from a progress call after Ctrl-C or a request to terminate.
struct Interrupted {
  int signal;
};

/// From here on, signals stop the work at its next check and not within a write.
void defer_signals();
/// That check.
void stop_if_signalled();

/// Everything that goes to stderr: messages, and on a terminal a bar for long work.
class Console {
 public:
  explicit Console(bool quiet);
  ~Console() { clear_bar(); }
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;

  [[nodiscard]] Progress progress();
  /// Always shown.
  void say(const std::string& message);
  /// Shown unless quiet.
  void chat(const std::string& message);
  [[nodiscard]] double seconds() const { return seconds_since(start_); }

 private:
  void show_bar(std::string_view stage, double fraction);
  void clear_bar();

  bool quiet_;
  bool on_terminal_;
  bool bar_shown_ = false;
  Clock::time_point start_ = Clock::now();
  double next_bar_ = 0.5;
  double first_fraction_ = -1;
};

/// Fills the numbers of closed standard streams, so that no file of ours takes one. Using standard
/// input or output then fails, and messages vanish.
void reserve_standard_streams();

}  // namespace peanut::cli
