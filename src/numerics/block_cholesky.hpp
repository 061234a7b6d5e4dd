#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace peanut {

/// Sparse Cholesky factors of a positive definite matrix made of small dense blocks. Working on
/// whole blocks is several times faster than a scalar simplicial factorisation.
template <int Size>
class BlockCholesky {
 public:
  using Block = std::array<double, std::size_t{Size} * Size>;  // column by column

  /// Adds `value` at (row, column), and its transpose at (column, row) if they differ.
  struct Entry {
    std::uint32_t row;
    std::uint32_t column;
    Block value;
  };

  /// Orders the nodes and counts the fill; no arithmetic yet.
  BlockCholesky(std::size_t nodes, std::vector<Entry> entries);

  /// Known before factor().
  [[nodiscard]] double bytes() const {
    return static_cast<double>(starts_.back()) * (sizeof(Block) + 4);
  }

  void factor();

  /// In place, with Size numbers for each node.
  void solve(std::span<double> x) const;

 private:
  std::vector<Entry> entries_;        // renumbered, lower triangle, by row
  std::vector<std::uint32_t> order_;  // new position of each node
  std::vector<std::uint32_t> parents_;
  std::vector<std::size_t> starts_;
  std::vector<std::uint32_t> rows_;
  std::vector<Block> below_;
  std::vector<Block> inverse_pivots_;  // inverses of the triangular diagonal blocks
};

}  // namespace peanut
