#pragma once

#include <map>

#include "numerics/block_cholesky.hpp"
#include "stokes/network/rigid_bodies.hpp"

namespace peanut::stokes {

/// The four unknowns of a disk in the network. The stream function comes first, as the only one of
/// a held disk.
inline std::array<double, 4> components(const RigidLoad& r) {
  return {r.stream, r.linear.real(), r.linear.imag(), r.angular};
}
inline RigidMotion from_components(const std::array<double, 4>& c) {
  return {{c[1], c[2]}, c[3], c[0]};
}

/// A BlockCholesky of the disks, under the constraint of their bodies. One disk of each body
/// carries its motion, and the others keep only their stream function, as counted from the body's
/// own.
class BodyFactors {
 public:
  using Block = BlockCholesky<4>::Block;

  BodyFactors(std::vector<Complex> centers, std::vector<Dissection::Edge> edges,
              const RigidBodies& bodies);

  [[nodiscard]] double bytes() const { return factors_.bytes(); }
  [[nodiscard]] const std::vector<Dissection::Edge>& edges() const {
    return carriers_.empty() ? factors_.edges() : edges_;
  }
  [[nodiscard]] std::optional<std::size_t> edge_between(Dissection::Edge nodes) const;
  void factor(std::span<const Block> on_nodes, std::span<const Block> on_edges,
              std::span<const Block> opposite);
  void solve(std::span<double> x) const;

 private:
  /// The disk whose unknowns move this one, and the way from there.
  struct Carrier {
    Index disk;
    Complex arm;
  };

  static std::vector<Carrier> carriers_of(std::size_t disks, const RigidBodies& bodies);
  /// Calls add(row, column, part) for the parts that a block between two disks falls into.
  template <class Add>
  void split(Dissection::Edge disks, const Block& block, const Add& add) const;
  BlockCholesky<4> order(std::vector<Complex> centers, std::vector<Dissection::Edge> edges);

  /// These three are empty without bodies. The last finds an edge by its nodes, the lower first.
  std::vector<Carrier> carriers_;
  std::vector<Dissection::Edge> edges_;
  std::map<Dissection::Edge, std::size_t> given_;
  BlockCholesky<4> factors_;
};

}  // namespace peanut::stokes
