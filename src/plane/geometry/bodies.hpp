// Which disks make up each rigid body, and where they lie in it. All is in input order and the
// user's units.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "plane/geometry/circle_tree.hpp"
#include "plane/geometry/lattice.hpp"

namespace peanut {

struct BodyShape {
  struct Member {
    Index disk;
    /// From the centre of area.
    Complex arm{};
    /// From the periodic image that belongs to the body to the disk as it is given.
    Complex shift{};
  };

  std::int64_t number;
  std::vector<Member> members;
  Complex center{};
};

/// By rising number. With a lattice, each body grows from its first disk by the nearest images; one
/// that then joins its own image throws InputError.
std::vector<BodyShape> find_bodies(std::span<const Disk> disks,
                                   std::span<const std::int64_t> numbers,
                                   const std::optional<Lattice>& lattice);

/// Two members that face each other across a gap, by their places in the body.
struct BodyLink {
  std::size_t from;
  std::size_t to;
  Complex offset;
  double gap;
};

/// The links of the narrowest gaps that join all members, each from a member that is joined
/// already.
std::vector<BodyLink> spanning_links(std::span<const Disk> disks, const BodyShape& body,
                                     const std::optional<Lattice>& lattice);

}  // namespace peanut
