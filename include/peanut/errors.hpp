#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>
#include <vector>

#include "peanut/export.hpp"

namespace peanut {

/// Base of every exception that the library raises on purpose.
class PEANUT_API Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The caller's values or files cannot be used.
class PEANUT_API InputError : public Error {
 public:
  using Error::Error;
};

/// Bad input that belongs to particular disks, so that a caller can name them its own way.
class PEANUT_API DiskError : public InputError {
 public:
  DiskError(std::vector<std::size_t> disks, std::string fault);

  /// Positions in the input, from 0.
  [[nodiscard]] const std::vector<std::size_t>& disks() const { return disks_; }
  /// The sentence without its subject, such as "overlap by 3.1e-04".
  [[nodiscard]] const std::string& fault() const { return fault_; }

 private:
  std::vector<std::size_t> disks_;
  std::string fault_;
};

/// Two disks overlap, touch, or are closer than the smallest supported gap.
class PEANUT_API GapError : public DiskError {
 public:
  using DiskError::DiskError;
};

/// The problem would not fit in this machine's memory.
class PEANUT_API TooLargeError : public InputError {
 public:
  using InputError::InputError;
};

/// In a run, a gap became as narrow as the solver supports, or the contacts jammed. Frames already
/// delivered stand.
class PEANUT_API CollisionError : public Error {
 public:
  explicit CollisionError(const DiskError& cause) : Error(cause.what()), cause_(cause) {}
  [[nodiscard]] const DiskError& cause() const { return cause_; }

 private:
  DiskError cause_;
};

}  // namespace peanut
