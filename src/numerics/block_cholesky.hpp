#pragma once

#include <optional>

#include "numerics/dissection.hpp"
#include "numerics/matrix.hpp"

namespace peanut {

/// Multifrontal Cholesky factors of a positive definite matrix with a small dense block for each
/// node and each edge of a graph in the plane. A matrix that is not symmetric gets LU factors of
/// the same shape, without pivoting.
template <int Size>
class BlockCholesky {
 public:
  using Block = std::array<double, std::size_t{Size} * Size>;  // column by column

  /// Orders the nodes and counts the fill; no arithmetic yet. Edges may repeat, and loops are
  /// ignored.
  BlockCholesky(std::span<const Complex> points, std::vector<Dissection::Edge> edges);

  /// Known before factor().
  [[nodiscard]] double bytes() const {
    return static_cast<double>(factor_size_ + 2 * vector_size_) * sizeof(double);
  }

  [[nodiscard]] const std::vector<Dissection::Edge>& edges() const { return edges_; }
  /// One of the edges between two nodes, if there is any.
  [[nodiscard]] std::optional<std::size_t> edge_between(Dissection::Edge nodes) const;

  /// An edge's block is at the row of its first node and the column of its second. The `opposite`
  /// ones are given only if they are not its transpose.
  void factor(std::span<const Block> on_nodes, std::span<const Block> on_edges,
              std::span<const Block> opposite = {});

  /// In place, with Size numbers for each node.
  void solve(std::span<double> x) const;

 private:
  /// Where a front keeps its numbers.
  struct Place {
    std::size_t stride = 0;
    std::size_t factor = 0;
    std::size_t vector = 0;
    /// Of each boundary node in the parent's front.
    std::vector<Dissection::Node> slots;
  };

  void lay_out(std::size_t front);
  [[nodiscard]] Matrix gather(std::size_t front, std::span<const Block> on_nodes,
                              std::array<std::span<const Block>, 2> on_edges,
                              bool transposed) const;
  void add_remainder(std::size_t child, const Matrix& remainder, Matrix& parent) const;

  std::vector<Dissection::Edge> edges_;
  Dissection graph_;
  std::vector<Place> places_;
  std::size_t factor_size_ = 0;
  std::size_t vector_size_ = 0;
  /// Rows of the upper factor, each from the start of the vector that holds its diagonal, which is
  /// left zero. If the matrix is not symmetric, a second row holds the columns of the lower one.
  Matrix rows_;
  std::vector<double> inverse_pivots_;
};

}  // namespace peanut
