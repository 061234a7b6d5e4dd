#include "numerics/block_cholesky.hpp"

#include <Eigen/Core>
#include <Eigen/OrderingMethods>
#include <Eigen/SparseCore>
#include <algorithm>
#include <numeric>

#include "numerics/dense.hpp"

namespace peanut {
namespace {

constexpr std::uint32_t none = UINT32_MAX;

template <int Size>
using Dense = Eigen::Matrix<double, Size, Size>;

template <class Entry>
std::vector<std::uint32_t> minimum_degree_order(std::size_t nodes,
                                                const std::vector<Entry>& entries) {
  std::vector<Eigen::Triplet<float>> pattern;
  pattern.reserve(entries.size());
  for (const Entry& entry : entries) pattern.emplace_back(entry.row, entry.column, 1.0F);
  const auto size = static_cast<Eigen::Index>(nodes);
  Eigen::SparseMatrix<float> matrix(size, size);
  matrix.setFromTriplets(pattern.begin(), pattern.end());
  Eigen::PermutationMatrix<Eigen::Dynamic> permutation;
  Eigen::AMDOrdering<int>()(matrix, permutation);
  std::vector<std::uint32_t> order(nodes);
  for (int k = 0; k < size; ++k) order[permutation.indices()[k]] = k;
  return order;
}

/// A pivot lost to rounding is raised, which costs a preconditioner accuracy but not definiteness.
template <int Size>
Dense<Size> inverse_cholesky(Dense<Size> block, const Dense<Size>& original) {
  for (int j = 0; j < Size; ++j) {
    for (int k = 0; k < j; ++k) block.col(j) -= block(j, k) * block.col(k);
    block(j, j) = std::max(block(j, j), 1e-15 * original(j, j));
    block.col(j) /= std::sqrt(block(j, j));
  }
  return block.template triangularView<Eigen::Lower>().solve(Dense<Size>::Identity());
}

}  // namespace

template <int Size>
BlockCholesky<Size>::BlockCholesky(std::size_t nodes, std::vector<Entry> entries)
    : entries_(std::move(entries)),
      order_(minimum_degree_order(nodes, entries_)),
      parents_(nodes, none),
      starts_(nodes + 1) {
  for (Entry& entry : entries_) {
    entry.row = order_[entry.row];
    entry.column = order_[entry.column];
    if (entry.row >= entry.column) continue;
    std::swap(entry.row, entry.column);
    Eigen::Map<Dense<Size>>(entry.value.data()).transposeInPlace();
  }
  std::ranges::stable_sort(entries_, {}, &Entry::row);
  // A row of the factor is the union of paths up the elimination tree.
  std::vector<std::uint32_t> seen_in(nodes, none);
  for (const Entry& entry : entries_) {
    for (std::uint32_t j = entry.column; j != entry.row && seen_in[j] != entry.row;
         j = parents_[j]) {
      if (parents_[j] == none) parents_[j] = entry.row;
      seen_in[j] = entry.row;
      ++starts_[j + 1];
    }
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
}

template <int Size>
void BlockCholesky<Size>::factor() {
  using View = Eigen::Map<Dense<Size>>;
  const std::size_t nodes = order_.size();
  rows_.resize(starts_.back());
  below_.resize(starts_.back());
  inverse_pivots_.resize(nodes);
  std::vector<std::size_t> ends(starts_.begin(), starts_.end() - 1);
  std::vector<Dense<Size>> work(nodes, Dense<Size>::Zero());
  std::vector<std::uint32_t> seen_in(nodes, none);
  std::vector<std::uint32_t> pattern;
  auto entry = entries_.begin();
  for (std::uint32_t row = 0; row < nodes; ++row) {
    pattern.clear();
    for (; entry != entries_.end() && entry->row == row; ++entry) {
      work[entry->column] += View(entry->value.data());
      for (std::uint32_t j = entry->column; j != row && seen_in[j] != row; j = parents_[j]) {
        seen_in[j] = row;
        pattern.push_back(j);
      }
    }
    std::ranges::sort(pattern);
    const Dense<Size> original = work[row];
    for (const std::uint32_t j : pattern) {
      const Dense<Size> factor = work[j] * View(inverse_pivots_[j].data()).transpose();
      work[j].setZero();
      rows_[ends[j]] = row;
      View(below_[ends[j]++].data()) = factor;
      if constexpr (Size == 4) {
        subtract_block_products(factor.data(), below_[starts_[j]].data(), &rows_[starts_[j]],
                                ends[j] - starts_[j], work[0].data());
      } else {
        for (std::size_t k = starts_[j]; k < ends[j]; ++k)
          work[rows_[k]] -= factor * View(below_[k].data()).transpose();
      }
    }
    View(inverse_pivots_[row].data()) = inverse_cholesky<Size>(work[row], original);
    work[row].setZero();
  }
  entries_ = {};
}

template <int Size>
void BlockCholesky<Size>::solve(std::span<double> x) const {
  using View = Eigen::Map<const Dense<Size>>;
  using Column = Eigen::Matrix<double, Size, 1>;
  const std::size_t nodes = order_.size();
  std::vector<Column> y(nodes);
  for (std::size_t i = 0; i < nodes; ++i) y[order_[i]] = Eigen::Map<Column>(&x[Size * i]);
  for (std::size_t j = 0; j < nodes; ++j) {
    const Column solved = View(inverse_pivots_[j].data()) * y[j];
    y[j] = solved;
    for (std::size_t k = starts_[j]; k < starts_[j + 1]; ++k) {
      y[rows_[k]].noalias() -= View(below_[k].data()) * solved;
    }
  }
  for (std::size_t j = nodes; j-- > 0;) {
    Column rest = y[j];
    for (std::size_t k = starts_[j + 1]; k-- > starts_[j];) {
      rest.noalias() -= View(below_[k].data()).transpose() * y[rows_[k]];
    }
    y[j] = View(inverse_pivots_[j].data()).transpose() * rest;
  }
  for (std::size_t i = 0; i < nodes; ++i) Eigen::Map<Column>(&x[Size * i], Size) = y[order_[i]];
}

template class BlockCholesky<1>;
template class BlockCholesky<4>;

}  // namespace peanut
