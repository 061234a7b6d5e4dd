#include "numerics/block_cholesky.hpp"
#include "numerics/chebyshev.hpp"
#include "numerics/dense.hpp"
#include "numerics/exact_sum.hpp"
#include "numerics/gmres.hpp"
#include "numerics/least_squares.hpp"
#include "numerics/quadrature.hpp"
#include "runtime/memory.hpp"
#include "support.hpp"

namespace peanut {
namespace {

TEST(Dense, MultipliesLikeThePlainLoop) {
  const Matrix a = random_matrix(13, 101, 1);
  const Matrix b = random_matrix(101, 56, 2);
  Matrix expected(13, 56);
  for (std::size_t i = 0; i < 13; ++i) {
    for (std::size_t j = 0; j < 56; ++j) {
      for (std::size_t k = 0; k < 101; ++k) expected[i][j] += a[i][k] * b[k][j];
    }
  }
  EXPECT_LT(relative_error(multiply(a, b).flat(), expected.flat()), 1e-14);
}

TEST(LeastSquares, FitsThroughRepeatedColumns) {
  Matrix a = random_matrix(51, 24, 3);
  for (std::size_t i = 0; i < a.rows(); ++i) a[i][20] = a[i][3];
  const Matrix b = multiply(a, random_matrix(24, 8, 4));
  const Matrix x = LeastSquares(a, 1e-7).solve(b);
  EXPECT_LT(relative_error(multiply(a, x).flat(), b.flat()), 1e-12);
  EXPECT_NEAR(x[20][0], x[3][0], 1e-6);
}

TEST(Gmres, SolvesInEveryPrecision) {
  Matrix a = random_matrix(64, 64, 5);
  for (std::size_t i = 0; i < 64; ++i) a[i][i] += 12;
  const LinearMap map = [&](std::span<double> x) {
    const std::vector given(x.begin(), x.end());
    for (std::size_t i = 0; i < 64; ++i) x[i] = dot_product(a[i], given.data(), 64);
  };
  const Matrix expected = random_matrix(1, 64, 6);
  for (const auto& [bytes, reduction] :
       {std::pair(2, 5e-4), std::pair(4, 1e-5), std::pair(8, 1e-13)}) {
    Matrix x = random_matrix(1, 64, 6);
    map(x.flat());
    EXPECT_LT(gmres(map, x.flat(), {reduction, 64, bytes}).iterations, 40);
    EXPECT_LT(relative_error(x.flat(), expected.flat()), 10 * reduction);
  }
}

TEST(Chebyshev, InterpolatesASmoothFunction) {
  const ChebyshevPanel panel{1, 2, 10};
  const std::vector<double> polynomials = panel.polynomials(1.9);
  double value = 0;
  for (int k = 0; k < panel.count; ++k) {
    for (int j = 0; j < panel.count; ++j)
      value += polynomials[k] * panel.weight(k, j) * std::exp(panel.node(j));
  }
  EXPECT_NEAR(value, std::exp(1.9), 1e-9);
}

TEST(Quadrature, LegendreIsExactToItsDegree) {
  const auto [nodes, weights] = gauss_legendre(5);
  double sum = 0;
  for (std::size_t k = 0; k < nodes.size(); ++k) sum += weights[k] * std::pow(nodes[k], 9);
  EXPECT_NEAR(sum, 0.1, 1e-15);
}

TEST(Quadrature, MeixnerSumsAnOscillatingSeries) {
  for (const double decay : {1e-3, 0.05, 1.0}) {
    const Complex rate = decay * Complex(-0.8, 0.5);
    const auto [nodes, weights] = gauss_meixner(decay, 200, 70);
    Complex sum;
    for (std::size_t k = 0; k < nodes.size(); ++k) sum += weights[k] * std::exp(rate * nodes[k]);
    EXPECT_LT(std::abs(sum * (1.0 - std::exp(rate)) - 1.0), 1e-11) << decay;
  }
}

TEST(ExactSum, KeepsWhatCancels) {
  constexpr double nearly = 1 + 0x1p-30;
  ExactSum sum;
  sum.add(1e-30);
  sum.add_product(nearly, nearly, 4);
  sum.add(-4 - 0x1p-27);
  EXPECT_DOUBLE_EQ(sum.value(), 0x1p-58 + 1e-30);
}

// A torus, with repeated edges, loops, lone nodes and nodes that share a point.
template <int Size>
double cholesky_error(std::uint32_t side, bool symmetric = true) {
  using Block = typename BlockCholesky<Size>::Block;
  const std::uint32_t nodes = side * side;
  Random random(7);
  const Matrix expected = random_matrix(nodes, Size, 8);
  Matrix x(nodes, Size);
  std::vector<Complex> points;
  std::vector<Dissection::Edge> edges;
  std::vector<Block> on_nodes(nodes);
  std::vector<Block> on_edges;
  std::vector<Block> opposite;
  for (std::uint32_t i = 0; i < nodes; ++i) {
    points.emplace_back(i % side / 2, i / side);
    for (std::size_t k = 0; k < Size; ++k) {
      on_nodes[i][(Size + 1) * k] = 25;
      x[i][k] += 25 * expected[i][k];
    }
    for (const std::uint32_t j : {(i + 1) % nodes, (i + side) % nodes, (i + i % 2) % nodes}) {
      if (i % 37 == 5 || j % 37 == 5) continue;
      edges.push_back({i, j});
      Block& block = on_edges.emplace_back();
      Block& back = opposite.emplace_back();
      for (std::size_t k = 0; i != j && k < block.size(); ++k) {
        block[k] = random.signed_unit();
        x[i][k % Size] += block[k] * expected[j][k / Size];
        double& mirrored = back[k % Size * Size + k / Size];
        mirrored = symmetric ? block[k] : random.signed_unit();
        x[j][k / Size] += mirrored * expected[i][k % Size];
      }
    }
  }
  BlockCholesky<Size> factors(points, edges);
  factors.factor(on_nodes, on_edges, std::span(opposite).first(symmetric ? 0 : opposite.size()));
  factors.solve(x.flat());
  return relative_error(x.flat(), expected.flat());
}

TEST(BlockCholesky, SolvesGridsWithFill) {
  for (const std::uint32_t side : {1, 2, 3, 7, 30}) {
    EXPECT_LT(cholesky_error<1>(side), 1e-13) << side;
    EXPECT_LT(cholesky_error<4>(side), 1e-13) << side;
    EXPECT_LT(cholesky_error<4>(side, false), 1e-13) << side;
  }
}

TEST(Parallel, RethrowsTheFirstFailure) {
  const auto fail_late = [](std::size_t i) {
    if (i >= 500) throw InputError(std::to_string(i));
  };
  EXPECT_EQ(refusal([&] { parallel_for(1000, 7, fail_late); }), "500");
}

TEST(Memory, RefusalGivesTheEstimate) {
  EXPECT_REFUSED(require_memory(0x1p50, "this"), "1.05e+06 GiB");
}

}  // namespace
}  // namespace peanut
