#include "frame_pool.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

#include "frame_task.hpp"

namespace peanut::cli {
namespace {

constexpr int most_attempts = 3;
// Without the working folder on its path, no file of the user's can pass for a module.
constexpr const char* relay_program =
    "import sys; sys.path = [p for p in sys.path if p]; from peanut._frames import serve; serve()";

}  // namespace

/// A process with a socket to us as its standard input and output. It ends when that is closed.
struct FramePool::Worker {
  explicit Worker(std::vector<std::string> words, bool is_relay = false) {
    std::array<int, 2> ends{};
    if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()) != 0)
      throw Error("cannot open a socket to a worker");
    for (const int end : ends) fcntl(end, F_SETFD, FD_CLOEXEC);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDIN_FILENO);
    // Any module may print, so the relay answers through its standard input.
    posix_spawn_file_actions_adddup2(&actions, is_relay ? STDERR_FILENO : ends[1], STDOUT_FILENO);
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
  ~Worker() {
    if (process != 0 && rows_due > 0) kill(process, SIGKILL);
    close(socket);
    if (process != 0) waitpid(process, nullptr, 0);
  }
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;

  /// If the process has gone, its socket tells.
  void take(std::size_t number, std::string given, int attempt) {
    frame = number;
    task = std::move(given);
    attempts = attempt;
    is_free = false;
    ++rows_due;
    for (std::string_view rest = task; !rest.empty();) {
      const ssize_t sent = send(socket, rest.data(), rest.size(), MSG_NOSIGNAL);
      if (sent < 0 && errno != EINTR) return;
      if (sent > 0) rest.remove_prefix(static_cast<std::size_t>(sent));
    }
  }

  pid_t process = 0;
  int socket = -1;
  std::string received;
  bool is_free = false;
  std::size_t rows_due = 0;
  /// Its last task, in case it dies.
  std::size_t frame = 0;
  std::string task;
  int attempts = 0;
};

FramePool::FramePool(const Arguments& arguments, Console& console, Done done)
    : arguments_(&arguments), console_(&console), done_(std::move(done)) {
  if (const auto& jobs = arguments.jobs; jobs && (*jobs < 1 || *jobs > 1024))
    throw InputError(fmt::format("--jobs must be from 1 to 1024, not {}", *jobs));
  if (arguments.jobs) return;
  const char* python = std::getenv("PEANUT_PYTHON");
  if (python == nullptr) {
    throw InputError(
        "--scheduler needs Python, which this build lacks. Run pip install \".[cluster]\" in "
        "Peanut's source folder, and use the peanut command that it installs");
  }
  workers_.emplace_back(std::vector<std::string>{python, "-c", relay_program, arguments.scheduler},
                        true);
  free_worker();
}

FramePool::~FramePool() = default;

void FramePool::submit(std::size_t frame, std::string task) {
  free_worker().take(frame, std::move(task), 1);
}

void FramePool::finish() {
  for (const Worker& worker : workers_) shutdown(worker.socket, SHUT_WR);
  while (std::ranges::any_of(workers_, &Worker::rows_due)) listen();
}

FramePool::Worker& FramePool::free_worker() {
  for (;; listen()) {
    const auto found = std::ranges::find_if(workers_, &Worker::is_free);
    if (found != workers_.end()) return *found;
    if (std::ssize(workers_) < arguments_->jobs.value_or(0)) return start_copy();
  }
}

FramePool::Worker& FramePool::start_copy() {
  std::error_code unknown;
  const std::string program = std::filesystem::canonical("/proc/self/exe", unknown);
  const int threads = std::max(1, team_size() / arguments_->jobs.value_or(1));
  return workers_.emplace_back(std::vector<std::string>{unknown ? arguments_->words[0] : program,
                                                        worker_word, std::to_string(threads)});
}

void FramePool::listen() {
  std::vector<pollfd> sockets;
  for (const Worker& worker : workers_) sockets.push_back({worker.socket, POLLIN, 0});
  if (poll(sockets.data(), sockets.size(), -1) < 0 && errno != EINTR)
    throw Error("cannot wait for the workers");
  auto next = workers_.begin();
  for (const pollfd& socket : sockets) {
    const auto worker = next++;
    if (socket.revents == 0) continue;
    std::array<char, 4096> block{};
    const ssize_t got = recv(socket.fd, block.data(), block.size(), 0);
    if (got == 0 || (got < 0 && errno != EINTR)) replace(worker);
    if (got <= 0) continue;
    std::string& text = worker->received.append(block.data(), static_cast<std::size_t>(got));
    for (std::size_t end = 0; (end = text.find('\n')) != std::string::npos; text.erase(0, end + 1))
      act_on(Json::parse(text.substr(0, end)), *worker);
  }
}

void FramePool::act_on(const Json& message, Worker& worker) {
  const std::string kind = message.at(0);
  if (kind == "next" || (kind == "row" && arguments_->jobs)) worker.is_free = true;
  if (kind == "row") {
    --worker.rows_due;
    done_(message.at(1), message.at(2));
  }
  if (kind == "chat") console_->chat(message.at(1));
  if (kind == "refused") throw InputError(message.at(1).get<std::string>());
  if (kind == "failed") throw Error(message.at(1).get<std::string>());
}

void FramePool::replace(std::list<Worker>::iterator dead) {
  if (!arguments_->jobs)
    throw Error(
        "the Python process that hands out the frames has ended. Repeat the command to go on");
  int status = 0;
  waitpid(std::exchange(dead->process, 0), &status, 0);
  if (dead->rows_due > 0 && dead->attempts < most_attempts) {
    start_copy().take(dead->frame, std::move(dead->task), dead->attempts + 1);
  } else if (dead->rows_due > 0) {
    done_(dead->frame,
          failed_row(fmt::format("its process ended {} times, last with status {}", most_attempts,
                                 WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status))));
  }
  workers_.erase(dead);
}

}  // namespace peanut::cli
