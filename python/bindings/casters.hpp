// How the library's values pass to Python and back, so that a field is bound by its name alone.
// The Python layer has already made every array contiguous, of doubles and of the right shape.
#pragma once

#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <bit>
#include <cstring>

#include "gil.hpp"
#include "peanut/peanut.hpp"

namespace peanut::python {

template <class Value, class... Kinds>
concept OneOf = (std::same_as<Value, Kinds> || ...);

/// Nothing but doubles. One of them is a tuple, and a vector of them an array with a row for each.
template <class Value>
concept Plain =
    OneOf<Value, Vec2, Disk, Load, Motion, Stress, Gradient, Squirmer, Box, Channel, Container>;

template <class Value>
using Doubles = std::array<double, sizeof(Value) / sizeof(double)>;

template <class Value>
concept Row = Plain<Value> || OneOf<Value, double, Doubles<Value>>;

/// An array, with the row that `row_of` makes of each item.
template <class Item, class RowOf>
auto rows_of(const std::vector<Item>& items, const RowOf& row_of) {
  std::vector<decltype(row_of(items[0]))> rows;
  rows.reserve(items.size());
  for (const Item& item : items) rows.push_back(row_of(item));
  return rows;
}

/// A struct that Python makes with its defaults, and then fills.
template <class Struct>
nb::class_<Struct> constructible(nb::module_& module, const char* name) {
  return nb::class_<Struct>(module, name).def(nb::init<>());
}

void bind_solves(nb::module_& module);
void bind_runs(nb::module_& module);
void bind_files(nb::module_& module);

}  // namespace peanut::python

namespace nanobind::detail {

/// Paths and labels need not be UTF-8, so they may come as bytes.
template <>
struct type_caster<std::string> {
  NB_TYPE_CASTER(std::string, io_name("str | bytes", "str"))

  bool from_python(handle source, auto /*flags*/, cleanup_list* /*cleanup*/) noexcept {
    std::string_view text;
    if (PyBytes_Check(source.ptr())) {
      text = {PyBytes_AsString(source.ptr()), static_cast<std::size_t>(PyBytes_Size(source.ptr()))};
    } else if (!try_cast(source, text)) {
      return false;
    }
    value = text;
    return true;
  }
  static handle from_cpp(const Value& text, rv_policy, cleanup_list*) noexcept {
    return PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace");
  }
};

template <>
struct type_caster<std::filesystem::path> : type_caster<std::string> {
  template <class>
  using Cast = std::filesystem::path;
  explicit operator std::filesystem::path() { return value; }
};

template <peanut::python::Plain Struct>
struct type_caster<Struct> {
  using Doubles = peanut::python::Doubles<Struct>;
  using Tuple = decltype(std::tuple_cat(Doubles()));
  NB_TYPE_CASTER(Struct, make_caster<Tuple>::Name)

  bool from_python(handle source, auto /*flags*/, cleanup_list* /*cleanup*/) noexcept {
    Doubles numbers{};
    const bool fits = try_cast(source, numbers);
    value = std::bit_cast<Struct>(numbers);
    return fits;
  }
  static handle from_cpp(const Value& given, rv_policy policy, cleanup_list* cleanup) noexcept {
    return make_caster<Tuple>::from_cpp(std::tuple_cat(std::bit_cast<Doubles>(given)), policy,
                                        cleanup);
  }
};

/// Both ways it is a copy.
template <peanut::python::Row Row>
struct type_caster<std::vector<Row>> {
  NB_TYPE_CASTER(std::vector<Row>, const_name("numpy.typing.NDArray[numpy.float64]"))

  bool from_python(handle source, auto /*flags*/, cleanup_list* /*cleanup*/) noexcept {
    ndarray<const double, c_contig, device::cpu> array;
    if (!try_cast(source, array)) return false;
    const auto* first = reinterpret_cast<const Row*>(array.data());
    value.assign(first, first + array.nbytes() / sizeof(Row));
    return true;
  }
  static handle from_cpp(std::span<const Row> rows, rv_policy, cleanup_list* cleanup) noexcept try {
    using Array = ndarray<numpy, double>;
    const std::array shape{rows.size(), std::tuple_size_v<peanut::python::Doubles<Row>>};
    // One more, since even an empty array needs an address.
    auto* copy = new double[shape[0] * shape[1] + 1];
    if (!rows.empty()) std::memcpy(copy, rows.data(), rows.size_bytes());
    const capsule owner(copy, [](void* held) noexcept { delete[] static_cast<double*>(held); });
    return make_caster<Array>::from_cpp(Array(copy, shape[1] == 1 ? 1 : 2, shape.data(), owner),
                                        rv_policy::reference, cleanup);
  } catch (...) {
    return PyErr_NoMemory();
  }
};

template <peanut::python::Row Row>
struct type_caster<std::span<const Row>> : type_caster<std::vector<Row>> {
  template <class>
  using Cast = std::span<const Row>;
  explicit operator std::span<const Row>() { return this->value; }
};

/// A plane wall, a channel and a container, of which at most one is given.
template <>
struct type_caster<peanut::Walls> {
  using Kinds = std::tuple<std::optional<double>, std::optional<peanut::Channel>,
                           std::optional<peanut::Container>>;
  NB_TYPE_CASTER(peanut::Walls, make_caster<Kinds>::Name)

  bool from_python(handle source, auto /*flags*/, cleanup_list* /*cleanup*/) noexcept {
    Kinds kinds;
    if (!try_cast(source, kinds)) return false;
    const auto& [plane, channel, container] = kinds;
    value = plane       ? Value(peanut::PlaneWall{*plane})
            : channel   ? *channel
            : container ? *container
                        : Value();
    return true;
  }
  static handle from_cpp(const Value& walls, rv_policy policy, cleanup_list* cleanup) noexcept {
    Kinds kinds;
    if (const auto* plane = std::get_if<peanut::PlaneWall>(&walls)) std::get<0>(kinds) = plane->y;
    if (const auto* channel = std::get_if<peanut::Channel>(&walls)) std::get<1>(kinds) = *channel;
    if (const auto* round = std::get_if<peanut::Container>(&walls)) std::get<2>(kinds) = *round;
    return make_caster<Kinds>::from_cpp(kinds, policy, cleanup);
  }
};

/// The library may call it without the GIL. It goes one way only, so a field reads as None.
template <class Result, class... Arguments>
struct type_caster<std::function<Result(Arguments...)>> {
  NB_TYPE_CASTER(std::function<Result(Arguments...)>, const_name("object"))

  bool from_python(handle source, auto /*flags*/, cleanup_list* /*cleanup*/) noexcept {
    value = [call = peanut::python::Callback(source)](Arguments... arguments) {
      const peanut::python::Locked gil;
      const object result = call(arguments...);
      if constexpr (!std::is_void_v<Result>) return cast<Result>(result);
    };
    return true;
  }
  static handle from_cpp(const Value&, rv_policy, cleanup_list*) noexcept {
    return none().release();
  }
};

}  // namespace nanobind::detail
