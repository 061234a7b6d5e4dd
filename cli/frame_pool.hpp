#pragma once

#include "job.hpp"

namespace peanut::cli {

/// Has frames solved by --jobs or --scheduler. Those belong to the Python package, whose _frames.py
/// runs as a child of this process and describes the messages.
class FramePool {
 public:
  using Done = std::function<void(std::size_t frame, Json row)>;

  /// Returns once the child is ready. Throws InputError if there is no Python, or no cluster.
  FramePool(const Arguments& arguments, Console& console, Done done);
  ~FramePool();
  FramePool(const FramePool&) = delete;
  FramePool& operator=(const FramePool&) = delete;

  /// Returns once there is room for it. `done` gets the rows that arrive meanwhile.
  void submit(std::size_t frame, const std::string& task);
  /// Waits for all the other rows.
  void finish();

 private:
  struct Child;

  /// Acts on messages, up to and with one of this kind.
  void await(std::string_view kind);

  Console* console_;
  Done done_;
  std::unique_ptr<Child> child_;
};

}  // namespace peanut::cli
