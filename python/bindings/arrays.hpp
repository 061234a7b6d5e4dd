// The Python layer has already made every array contiguous, of doubles and of the right shape.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <cstring>
#include <memory>
#include <span>

#include "gil.hpp"
#include "peanut/peanut.hpp"

namespace peanut::python {

using Input = nb::ndarray<const double, nb::c_contig, nb::device::cpu>;
using Output = nb::ndarray<nb::numpy, double>;

/// Reads rows of numbers as plain structs of doubles.
template <class Row>
std::vector<Row> rows_of(const Input& array) {
  std::vector<Row> rows(array.nbytes() / sizeof(Row));
  if (!rows.empty())
    std::memcpy(static_cast<void*>(rows.data()), array.data(), rows.size() * sizeof(Row));
  return rows;
}

/// A copy with a row for each struct of doubles. Needs the GIL.
template <class Rows>
Output array_of(const Rows& rows) {
  constexpr std::size_t row_bytes = sizeof(typename Rows::value_type);
  constexpr std::size_t width = row_bytes / sizeof(double);
  auto copy = std::make_unique<std::vector<double>>(rows.size() * width + 1);
  if (!rows.empty()) std::memcpy(copy->data(), rows.data(), rows.size() * row_bytes);
  double* data = copy->data();
  const nb::capsule owner(
      copy.release(), [](void* held) noexcept { delete static_cast<std::vector<double>*>(held); });
  return width == 1 ? Output(data, {rows.size()}, owner)
                    : Output(data, {rows.size(), width}, owner);
}

using Triple = std::array<double, 3>;

inline std::optional<Box> box_of(const std::optional<Triple>& sides) {
  if (!sides) return {};
  return Box{(*sides)[0], (*sides)[1], (*sides)[2]};
}

inline std::optional<Triple> sides_of(const std::optional<Box>& box) {
  if (!box) return {};
  return Triple{box->lx, box->ly, box->tilt};
}

/// A plane wall, a channel and a container, of which at most one is given.
using WallValues = std::tuple<std::optional<double>, std::optional<Triple>, std::optional<Triple>>;

inline std::optional<Channel> channel_of(const std::optional<Triple>& values) {
  if (!values) return {};
  return Channel{(*values)[0], (*values)[1], (*values)[2]};
}

inline Walls walls_in(const WallValues& values) {
  const auto& [plane, sides, round] = values;
  if (plane) return PlaneWall{*plane};
  if (const auto channel = channel_of(sides)) return *channel;
  if (round) return Container{{(*round)[0], (*round)[1]}, (*round)[2]};
  return {};
}

/// Paths and labels are bytes, which need not be UTF-8.
inline std::string string_of(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }

inline nb::object text_of(std::string_view bytes) {
  return nb::bytes(bytes.data(), bytes.size()).attr("decode")("utf-8", "replace");
}

inline Progress reporter(const std::optional<nb::callable>& progress) {
  if (!progress) return {};
  return [call = Callback(*progress)](std::string_view stage, double fraction) {
    const Locked gil;
    call(std::string(stage), fraction);
  };
}

void bind_files(nb::module_& module);
void bind_conduction(nb::module_& module);
void bind_motion(nb::module_& module);
void bind_study(nb::module_& module);

}  // namespace peanut::python
