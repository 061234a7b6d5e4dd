// A result that gains a member still unpacks into the names that it had, which `unpacked` lists.
#pragma once

#include <tuple>
#include <type_traits>

namespace peanut {
namespace detail {

template <class T>
concept Unpacks = std::is_same_v<T, std::remove_cvref_t<T>> && requires(T& one) {
  T::unpacked(one);
};
template <class T>
using Unpacked = decltype(T::unpacked(std::declval<T&>()));
}  // namespace detail

template <std::size_t Part, class T>
requires detail::Unpacks<std::remove_cvref_t<T>>
auto& get(T&& whole) { return std::get<Part>(whole.unpacked(whole)); }

}  // namespace peanut

template <peanut::detail::Unpacks T>
struct std::tuple_size<T> : std::tuple_size<peanut::detail::Unpacked<T>> {};
template <std::size_t Part, peanut::detail::Unpacks T>
struct std::tuple_element<Part, T>
    : std::remove_reference<std::tuple_element_t<Part, peanut::detail::Unpacked<T>>> {};
