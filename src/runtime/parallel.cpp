// A pool of our own, since OpenMP's threads do not survive a fork, and spin long while they wait.
#include "runtime/parallel.hpp"

#include <pthread.h>
#include <sched.h>

#include <atomic>
#include <chrono>
#include <cmath>
#include <condition_variable>
#include <cstdlib>
#include <optional>
#include <thread>
#include <utility>

#include "runtime/cgroup.hpp"
#include "runtime/interrupt.hpp"
#include "runtime/once.hpp"
#include "runtime/signals.hpp"

namespace peanut {
namespace {

thread_local int chosen_team = 0;
thread_local bool within_task = false;

int usable_cores() {
  if (const char* given = std::getenv("OMP_NUM_THREADS")) {
    if (const long count = std::strtol(given, nullptr, 10); count > 0)
      return static_cast<int>(std::min(count, 1024L));
  }
  const double quota = made_once([] { return std::ceil(read_group_limits().cores); });
  double cores = std::max(1U, std::thread::hardware_concurrency());
#ifdef __linux__
  if (cpu_set_t allowed; sched_getaffinity(0, sizeof allowed, &allowed) == 0)
    cores = CPU_COUNT(&allowed);
#endif
  return static_cast<int>(std::min(cores, quota));
}

/// Waking a thread takes as long as a small problem's tasks, so it looks out for a moment before it
/// sleeps.
template <class Ready>
void linger(const Ready& ready) {
  const auto end = std::chrono::steady_clock::now() + std::chrono::microseconds(200);
  while (!ready() && std::chrono::steady_clock::now() < end) std::this_thread::yield();
}

class Job {
 public:
  Job(std::size_t count, const std::function<void(std::size_t)>& task)
      : task_(&task), end_(count) {}

  /// Takes tasks until none is left. A helper drops even a long task once it no longer matters.
  void work(bool as_helper) {
    std::size_t k = 0;
    std::optional<InterruptScope> scope;
    if (as_helper) {
      scope.emplace([&] {
        if (k >= end_) throw Abandoned{};
      });
    }
    within_task = true;
    while ((k = next_++) < end_) {
      try {
        allow_interrupt();
        (*task_)(k);
      } catch (...) {
        fail(k);
      }
    }
    within_task = false;
  }

  /// Keeps the exception in flight, if it is that of the lowest task. Later tasks do not start.
  void fail(std::size_t task) {
    const std::lock_guard lock(guard_);
    if (task >= end_) return;
    end_ = task;
    failure_ = std::current_exception();
  }

  void rethrow() const {
    if (failure_) std::rethrow_exception(failure_);
  }

  // These two change only under the pool's lock.
  int seats = 0;
  std::atomic<int> helpers = 0;

 private:
  struct Abandoned {};

  const std::function<void(std::size_t)>* task_;
  std::atomic<std::size_t> next_ = 0;
  std::atomic<std::size_t> end_;
  std::mutex guard_;
  std::exception_ptr failure_;
};

class Pool {
 public:
  void run(Job& job, int helpers) {
    std::unique_lock lock(guard_);
    hire(helpers);
    job.seats = helpers;
    open_.push_back(&job);
    lock.unlock();
    ++posts_;
    for (int k = 0; k < helpers; ++k) posted_.notify_one();
    job.work(false);
    linger([&] { return job.helpers == 0; });
    lock.lock();
    std::erase(open_, &job);
    while (!left_.wait_for(lock, InterruptScope::interval, [&] { return job.helpers == 0; })) {
      lock.unlock();
      try {
        allow_interrupt();
      } catch (...) {
        job.fail(0);
      }
      lock.lock();
    }
  }

 private:
  void hire(int wanted) {
    if (workers_ >= wanted) return;
    // Signals belong to the program's own threads.
    const BlockedSignals inherited;
    try {
      for (; workers_ < wanted; ++workers_) std::thread(&Pool::serve, this).detach();
    } catch (const std::system_error&) {
      workers_ = wanted;  // the system allows no more, and the caller can do all the work
    }
  }

  [[noreturn]] void serve() {
    std::unique_lock lock(guard_);
    for (;;) {
      for (unsigned seen = posts_; open_.empty(); seen = posts_) {
        lock.unlock();
        linger([&] { return posts_ != seen; });
        lock.lock();
        if (posts_ == seen) break;
      }
      posted_.wait(lock, [&] { return !open_.empty(); });
      Job& job = *open_.front();
      ++job.helpers;
      if (--job.seats == 0) std::erase(open_, &job);
      lock.unlock();
      job.work(true);
      lock.lock();
      if (--job.helpers == 0) left_.notify_all();
    }
  }

  std::mutex guard_;
  std::condition_variable posted_;
  std::condition_variable left_;
  std::vector<Job*> open_;
  std::atomic<unsigned> posts_ = 0;
  int workers_ = 0;
};

/// Never freed, since its threads outlive main. A child has none of them, and starts afresh.
struct Process {
  std::mutex guard;
  Pool* pool = new Pool;
};

Process& process() {
  static Process* const shared = [] {
    pthread_atfork([] { process().guard.lock(); }, [] { process().guard.unlock(); },
                   [] {
                     process().pool = new Pool;
                     process().guard.unlock();
                   });
    return new Process;
  }();
  return *shared;
}

}  // namespace

std::mutex& shared_guard() { return process().guard; }

int team_size() { return chosen_team > 0 ? chosen_team : usable_cores(); }

ThreadScope::ThreadScope(int threads)
    : previous_(std::exchange(chosen_team, threads > 0 ? threads : team_size())) {}

ThreadScope::~ThreadScope() { chosen_team = previous_; }

void run_tasks(std::size_t count, const std::function<void(std::size_t)>& task) {
  const int helpers =
      within_task ? 0 : static_cast<int>(std::min<std::size_t>(team_size(), count)) - 1;
  if (helpers <= 0) {
    for (std::size_t k = 0; k < count; ++k) {
      allow_interrupt();
      task(k);
    }
    return;
  }
  Job job(count, task);
  process().pool->run(job, helpers);
  job.rethrow();
}

}  // namespace peanut
