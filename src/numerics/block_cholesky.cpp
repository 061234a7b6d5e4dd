// A front holds the upper triangle of minus its matrix, so that every update is a sum. Without
// symmetry it has a second side, for the transpose.
#include "numerics/block_cholesky.hpp"

#include <algorithm>

#include "numerics/dense.hpp"
#include "runtime/interrupt.hpp"

namespace peanut {
namespace {

std::size_t vector_start(std::size_t column) { return column / lane_block * lane_block; }

/// Adds what the finished rows [top, bottom) contribute to `count` rows from `row` on.
void update_rows(std::span<Matrix> sides, std::size_t row, std::size_t count, std::size_t top,
                 std::size_t bottom) {
  const std::size_t stride = sides[0].columns();
  const std::size_t first = vector_start(row);
  // A single row is too little work to share.
  parallel_chunks(
      stride - first, count == 1 ? stride : 512, [&](std::size_t begin, std::size_t end) {
        for (std::size_t k = 0; k < sides.size(); ++k) {
          multiply_add(
              count, end - begin, bottom - top, {sides[sides.size() - 1 - k][top] + row, 1, stride},
              sides[k][top] + first + begin, stride, sides[k][row] + first + begin, stride);
        }
      });
}

/// Turns the first `count` rows into those of the factor, and the rest into their Schur complement.
/// `pivots` holds the least size of each pivot on entry, and its signed inverse root on return.
void eliminate(std::span<Matrix> sides, std::size_t count, double* pivots) {
  constexpr std::size_t panel = 32;
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t top = i / panel * panel;
    if (i == top) update_rows(sides, i, std::min(panel, count - i), 0, top);
    update_rows(sides, i, 1, top, i);
    const double sign = sides.size() > 1 && sides[0][i][i] > 0 ? -1 : 1;
    pivots[i] = sign / std::sqrt(std::max(-sign * sides[0][i][i], pivots[i]));
    double inverse = pivots[i];
    for (Matrix& front : sides) {
      std::fill(front[i] + vector_start(i), front[i] + i + 1, 0.0);
      for (std::size_t j = i + 1; j < front.columns(); ++j) front[i][j] *= -inverse;
      inverse *= sign;
    }
  }
  const std::size_t rest = sides[0].rows() - count;
  parallel_chunks(rest, rest < 4 * panel ? 4 * panel : 2 * panel,
                  [&](std::size_t begin, std::size_t end) {
                    for (std::size_t i = begin; i < end; i += panel) {
                      update_rows(sides, count + i, std::min(panel, end - i), 0, count);
                    }
                  });
}

std::size_t factor_length(std::size_t rows, std::size_t stride) {
  const std::size_t whole = vector_start(rows);
  return rows * stride - whole * (whole / lane_block - 1) * (lane_block / 2) -
         (rows - whole) * whole;
}

}  // namespace

template <int Size>
BlockCholesky<Size>::BlockCholesky(std::span<const Complex> points,
                                   std::vector<Dissection::Edge> edges)
    : edges_(std::move(edges)),
      graph_(points, edges_),
      places_(graph_.fronts().size()),
      inverse_pivots_(Size * points.size()) {
  lay_out(0);
  graph_.upward([&](std::size_t k) {
    const Dissection::Front& front = graph_.fronts()[k];
    for (std::size_t c = front.children; c != 0 && c < front.children + 2; ++c) {
      places_[c].slots = graph_.fronts()[c].boundary;
      for (Dissection::Node& slot : places_[c].slots) slot = front.slot(slot);
    }
  });
}

// In the order of elimination, so that a solve streams through memory.
template <int Size>
void BlockCholesky<Size>::lay_out(std::size_t front) {
  const Dissection::Front& own = graph_.fronts()[front];
  for (std::size_t c = own.children; c != 0 && c < own.children + 2; ++c) lay_out(c);
  const std::size_t stride = vector_start(Size * own.size() + lane_block - 1);
  places_[front] = {stride, factor_size_, vector_size_, {}};
  factor_size_ += factor_length(Size * own.pivots(), stride);
  vector_size_ += stride;
}

template <int Size>
Matrix BlockCholesky<Size>::gather(std::size_t front, std::span<const Block> on_nodes,
                                   std::array<std::span<const Block>, 2> on_edges,
                                   bool transposed) const {
  const Dissection::Front& own = graph_.fronts()[front];
  Matrix matrix(Size * own.size(), places_[front].stride);
  const auto subtract = [&](std::size_t row, std::size_t column, const Block& block, bool turned) {
    for (std::size_t i = 0; i < Size; ++i) {
      for (std::size_t j = 0; j < Size; ++j) {
        matrix[Size * row + i][Size * column + j] -= block[turned ? Size * i + j : Size * j + i];
      }
    }
  };
  for (Dissection::Node k = own.first; k < own.end; ++k) {
    const Dissection::Node node = graph_.node(k);
    subtract(k - own.first, k - own.first, on_nodes[node], transposed);
    for (const auto [other, edge] : graph_.links(node)) {
      if (graph_.position(other) < k) continue;
      const bool is_opposite = (edges_[edge][0] != node) != transposed;
      const bool is_given = !is_opposite || !on_edges[1].empty();
      subtract(k - own.first, own.slot(graph_.position(other)),
               on_edges[is_opposite && is_given ? 1 : 0][edge], transposed == is_given);
    }
  }
  return matrix;
}

template <int Size>
void BlockCholesky<Size>::add_remainder(std::size_t child, const Matrix& remainder,
                                        Matrix& parent) const {
  const std::vector<Dissection::Node>& slots = places_[child].slots;
  const std::size_t skipped = Size * graph_.fronts()[child].pivots();
  parallel_for(Size * slots.size(), 256, [&](std::size_t row) {
    const double* from = remainder[skipped + row] + skipped;
    double* to = parent[std::size_t{Size} * slots[row / Size] + row % Size];
    for (std::size_t k = row / Size; k < slots.size(); ++k) {
#pragma omp simd
      for (std::size_t j = 0; j < Size; ++j)
        to[std::size_t{Size} * slots[k] + j] += from[Size * k + j];
    }
  });
}

template <int Size>
std::optional<std::size_t> BlockCholesky<Size>::edge_between(Dissection::Edge nodes) const {
  for (const auto [other, edge] : graph_.links(nodes[0])) {
    if (other == nodes[1]) return edge;
  }
  return {};
}

template <int Size>
void BlockCholesky<Size>::factor(std::span<const Block> on_nodes, std::span<const Block> on_edges,
                                 std::span<const Block> opposite) {
  const std::size_t sides = opposite.empty() ? 1 : 2;
  if (rows_.rows() != sides) rows_ = Matrix(sides, factor_size_, Uninitialized{});
  std::vector<std::array<Matrix, 2>> remainders(places_.size());
  graph_.upward([&](std::size_t k) {
    const Dissection::Front& own = graph_.fronts()[k];
    allow_interrupt();
    const std::size_t count = Size * own.pivots();
    const std::span front = std::span(remainders[k]).first(sides);
    for (std::size_t side = 0; side < sides; ++side)
      front[side] = gather(k, on_nodes, {on_edges, opposite}, side == 1);
    // A pivot lost to rounding is raised, which costs a preconditioner accuracy but not
    // definiteness.
    double* pivots = inverse_pivots_.data() + std::size_t{Size} * own.first;
    for (std::size_t i = 0; i < count; ++i) pivots[i] = 1e-15 * std::abs(front[0][i][i]);
    for (std::size_t c = own.children; c != 0 && c < own.children + 2; ++c) {
      for (std::size_t side = 0; side < sides; ++side)
        add_remainder(c, remainders[c][side], front[side]);
      remainders[c] = {};
    }
    eliminate(front, count, pivots);
    for (std::size_t side = 0; side < sides; ++side) {
      double* kept = rows_[side] + places_[k].factor;
      for (std::size_t i = 0; i < count; ++i)
        kept = std::copy(front[side][i] + vector_start(i), front[side][i + 1], kept);
    }
  });
}

template <int Size>
void BlockCholesky<Size>::solve(std::span<double> x) const {
  Matrix vectors(1, vector_size_, Uninitialized{});
  // Each calls visit(here, there) for the numbers that a front shares with x or with its children.
  const auto with_x = [&](std::size_t k, const auto& visit) {
    const Dissection::Front& own = graph_.fronts()[k];
    double* here = vectors.data() + places_[k].vector;
    for (Dissection::Node i = own.first; i < own.end; ++i) {
      for (std::size_t j = 0; j < Size; ++j)
        visit(*here++, x[std::size_t{Size} * graph_.node(i) + j]);
    }
  };
  const auto with_children = [&](std::size_t k, const auto& visit) {
    const std::size_t children = graph_.fronts()[k].children;
    double* here = vectors.data() + places_[k].vector;
    for (std::size_t c = children; c != 0 && c < children + 2; ++c) {
      double* there = vectors.data() + places_[c].vector + Size * graph_.fronts()[c].pivots();
      for (const std::size_t slot : places_[c].slots) {
        for (std::size_t j = 0; j < Size; ++j) visit(here[Size * slot + j], *there++);
      }
    }
  };
  graph_.upward([&](std::size_t k) {
    const Dissection::Front& own = graph_.fronts()[k];
    const Place& place = places_[k];
    double* y = vectors.data() + place.vector;
    std::fill_n(y, place.stride, 0.0);
    with_x(k, [](double& here, double there) { here = there; });
    with_children(k, [](double& here, double there) { here += there; });
    const double* row = rows_[rows_.rows() - 1] + place.factor;
    for (std::size_t i = 0; i < Size * own.pivots(); ++i) {
      y[i] *= inverse_pivots_[std::size_t{Size} * own.first + i];
      add_scaled(-y[i], row, y + vector_start(i), place.stride - vector_start(i));
      row += place.stride - vector_start(i);
    }
  });
  graph_.downward([&](std::size_t k) {
    const Dissection::Front& own = graph_.fronts()[k];
    const Place& place = places_[k];
    double* y = vectors.data() + place.vector;
    const double* row =
        rows_.data() + place.factor + factor_length(Size * own.pivots(), place.stride);
    for (std::size_t i = Size * own.pivots(); i-- > 0;) {
      row -= place.stride - vector_start(i);
      y[i] = (y[i] - dot_product(row, y + vector_start(i), place.stride - vector_start(i))) *
             std::abs(inverse_pivots_[std::size_t{Size} * own.first + i]);
    }
    with_x(k, [](double here, double& there) { there = here; });
    with_children(k, [](double here, double& there) { there = here; });
  });
}

template class BlockCholesky<1>;
template class BlockCholesky<4>;

}  // namespace peanut
