#pragma once

#include <future>
#include <thread>

#include "io/side_file.hpp"

namespace peanut::io {

/// Tells machines that a lock does not reach that a file is in use: a side file, touched each
/// second.
class Claim {
 public:
  /// `lock` is what the target's own lock gave. Throws InputError, with `busy` after the path, if
  /// another claim stands. Waits up to 20 s to see whether one from another machine does.
  Claim(const std::string& path, Lock lock, const char* busy);

  /// False once another has taken this process for dead.
  [[nodiscard]] bool stands() const;

 private:
  class Pulse {
   public:
    explicit Pulse(int descriptor);
    ~Pulse();
    Pulse(const Pulse&) = delete;
    Pulse& operator=(const Pulse&) = delete;

   private:
    struct Running {
      std::promise<void> stop;
      std::thread thread;
    };
    std::unique_ptr<Running> running_;
    int process_;
  };

  SideFile file_;
  Pulse pulse_;
};

}  // namespace peanut::io
