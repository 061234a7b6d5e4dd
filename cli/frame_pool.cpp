#include "frame_pool.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cstdlib>

namespace peanut::cli {
namespace {

// Without the working folder on its path, no file of the user's can pass for a module.
constexpr const char* pool_program =
    "import sys; sys.path = [p for p in sys.path if p]; from peanut._frames import serve; serve()";

}  // namespace

/// A process with a socket to us as its standard input. It ends when that is closed.
struct FramePool::Child {
  explicit Child(io::Cells words) {
    std::array<int, 2> ends{};
    if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()) != 0)
      throw Error("cannot open a socket to Python");
    for (const int end : ends) fcntl(end, F_SETFD, FD_CLOEXEC);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
    std::vector<char*> pointers(words.size() + 1);
    for (std::size_t k = 0; k < words.size(); ++k) pointers[k] = words[k].data();
    const int fault =
        posix_spawnp(&process, pointers[0], &actions, nullptr, pointers.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    socket = ends[0];
    if (fault == 0) return;
    close(socket);
    throw Error(
        fmt::format("cannot start {}: {}", words[0], std::generic_category().message(fault)));
  }
  ~Child() {
    close(socket);
    waitpid(process, nullptr, 0);
  }
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;

  /// If the child has gone, the next line tells.
  void send_all(std::string_view bytes) const {
    while (!bytes.empty()) {
      const ssize_t sent = send(socket, bytes.data(), bytes.size(), MSG_NOSIGNAL);
      if (sent < 0 && errno != EINTR) return;
      if (sent > 0) bytes.remove_prefix(static_cast<std::size_t>(sent));
    }
  }

  std::string next_line() {
    std::array<char, 4096> block{};
    while (received.find('\n') == std::string::npos) {
      const ssize_t got = recv(socket, block.data(), block.size(), 0);
      if (got == 0 || (got < 0 && errno != EINTR))
        throw Error(
            "the Python process that hands out the frames has ended. Repeat the command to go on");
      if (got > 0) received.append(block.data(), static_cast<std::size_t>(got));
    }
    std::string line = received.substr(0, received.find('\n'));
    received.erase(0, line.size() + 1);
    return line;
  }

  pid_t process = 0;
  int socket = -1;
  std::string received;
};

FramePool::FramePool(const Arguments& arguments, Console& console, Done done)
    : console_(&console), done_(std::move(done)) {
  if (arguments.jobs && (*arguments.jobs < 1 || *arguments.jobs > 1024))
    throw InputError(fmt::format("--jobs must be from 1 to 1024, not {}", *arguments.jobs));
  const char* python = std::getenv("PEANUT_PYTHON");
  if (python == nullptr) {
    throw InputError(
        fmt::format("{} needs Python, which this build lacks. Run pip install \".[cluster]\" in "
                    "Peanut's source folder, "
                    "and use the peanut command that it installs",
                    arguments.jobs ? "--jobs" : "--scheduler"));
  }
  child_ = std::make_unique<Child>(io::Cells{
      python, "-c", pool_program, std::to_string(arguments.jobs.value_or(0)), arguments.scheduler});
  await("ready");
}

FramePool::~FramePool() = default;

void FramePool::submit(std::size_t frame, const std::string& task) {
  await("next");
  child_->send_all(fmt::format("{} {}\n{}", frame, task.size(), task));
}

void FramePool::finish() {
  await("next");
  child_->send_all("\n");
  await("finished");
}

void FramePool::await(std::string_view kind) {
  for (;;) {
    const Json message = Json::parse(child_->next_line());
    const std::string got = message.at(0);
    if (got == kind) return;
    if (got == "row") done_(message.at(1), message.at(2));
    if (got == "chat") console_->chat(message.at(1));
    if (got == "refused") throw InputError(message.at(1).get<std::string>());
    if (got == "failed") throw Error(message.at(1).get<std::string>());
  }
}

}  // namespace peanut::cli
