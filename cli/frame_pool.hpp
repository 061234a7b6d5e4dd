#pragma once

#include <list>

#include "commands.hpp"

namespace peanut::cli {

/// Hands tasks to the workers of frame_task.hpp. For --jobs they are copies of this program, and
/// one that dies is replaced. For --scheduler there is one, the Python package's relay to Dask.
class FramePool {
 public:
  using Done = std::function<void(std::size_t frame, const Json& row)>;

  /// Throws InputError if --scheduler finds no Python, or no cluster. The arguments must outlive
  /// this.
  FramePool(const Arguments& arguments, Console& console, Done done);
  ~FramePool();

  /// Returns once a worker has it. `done` gets the rows that arrive meanwhile.
  void submit(std::size_t frame, std::string task);
  /// Waits for all the other rows.
  void finish();

 private:
  struct Worker;

  /// Waits for one that can take a task.
  Worker& free_worker();
  Worker& start_copy();
  /// Waits for any worker's messages, or its end, and acts on that.
  void listen();
  void act_on(const Json& message, Worker& worker);
  void replace(std::list<Worker>::iterator dead);

  const Arguments* arguments_;
  Console* console_;
  Done done_;
  std::list<Worker> workers_;
};

}  // namespace peanut::cli
