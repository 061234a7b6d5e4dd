#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <memory>
#include <span>

#include "runtime/memory.hpp"
#include "runtime/parallel.hpp"

namespace peanut {

/// Row lengths are multiples of this, the widest vector of doubles that the kernels use.
inline constexpr int lane_block = 8;

struct Uninitialized {};

/// A row-major matrix on cache-line boundaries. Also one row per disk.
template <class Real>
class Rows {
 public:
  Rows() = default;
  Rows(std::size_t rows, std::size_t columns, Uninitialized /*unused*/)
      : rows_(rows),
        columns_(columns),
        values_(static_cast<Real*>(allocate_aligned(rows * columns * sizeof(Real)))) {}
  Rows(std::size_t rows, std::size_t columns) : Rows(rows, columns, Uninitialized{}) { clear(); }

  void clear() {
    parallel_chunks(size(), std::size_t{1} << 18, [&](std::size_t begin, std::size_t end) {
      std::fill(data() + begin, data() + end, Real{0});
    });
  }

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t columns() const { return columns_; }
  [[nodiscard]] std::size_t size() const { return rows_ * columns_; }
  [[nodiscard]] std::size_t bytes() const { return size() * sizeof(Real); }
  [[nodiscard]] bool empty() const { return size() == 0; }
  [[nodiscard]] Real* data() { return values_.get(); }
  [[nodiscard]] const Real* data() const { return values_.get(); }
  Real* operator[](std::size_t row) { return data() + row * columns_; }
  const Real* operator[](std::size_t row) const { return data() + row * columns_; }
  [[nodiscard]] std::span<Real> flat() { return {data(), size()}; }
  [[nodiscard]] std::span<const Real> flat() const { return {data(), size()}; }

 private:
  struct Free {
    void operator()(Real* values) const { std::free(values); }
  };
  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  std::unique_ptr<Real, Free> values_;
};

using Matrix = Rows<double>;

/// Room for a kernel's temporary numbers, valid until this thread's next call for the same `Owner`.
template <class Owner>
double* thread_scratch(std::size_t count) {
  thread_local Matrix scratch;
  if (scratch.size() < count) scratch = Matrix(1, count + count / 2, Uninitialized{});
  return scratch.data();
}

}  // namespace peanut
