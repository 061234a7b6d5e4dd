#include "numerics/block_cholesky.hpp"
#include "numerics/chebyshev.hpp"
#include "numerics/dense.hpp"
#include "numerics/gmres.hpp"
#include "numerics/least_squares.hpp"
#include "numerics/memory.hpp"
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

TEST(Gmres, SolvesInEitherPrecision) {
  Matrix a = random_matrix(64, 64, 5);
  for (std::size_t i = 0; i < 64; ++i) a[i][i] += 12;
  const LinearMap map = [&](std::span<const double> in, std::span<double> out) {
    for (std::size_t i = 0; i < 64; ++i) out[i] = dot_product(a[i], in.data(), 64);
  };
  const Matrix expected = random_matrix(1, 64, 6);
  for (const auto& [single, reduction] : {std::pair(true, 1e-5), std::pair(false, 1e-13)}) {
    Matrix x(1, 64);
    map(expected.flat(), x.flat());
    EXPECT_LT(gmres(map, x.flat(), {reduction, 64, single}).iterations, 40);
    EXPECT_LT(relative_error(x.flat(), expected.flat()), 10 * reduction);
  }
}

TEST(Chebyshev, InterpolatesOnIntervalsAndRectangles) {
  const auto f = [](ChebyshevPanel::Point p) { return std::exp(p[0] - p[0] * p[1]); };
  for (const Interval second : {Interval{0.4, 0.4}, Interval{0.3, 0.7}}) {
    const ChebyshevPanel panel({1, 2}, second, 10);
    const Matrix analysis = panel.analysis();
    const std::vector<double> polynomials = panel.polynomials({1.9, 0.4});
    double value = 0;
    for (std::size_t k = 0; k < polynomials.size(); ++k) {
      for (std::size_t j = 0; j < polynomials.size(); ++j)
        value += polynomials[k] * analysis[k][j] * f(panel.nodes()[j]);
    }
    EXPECT_NEAR(value, f({1.9, 0.4}), 1e-9);
  }
}

TEST(BlockCholesky, SolvesAGridWithFill) {
  constexpr std::uint32_t side = 30;
  constexpr std::uint32_t nodes = side * side;
  Random random(7);
  std::vector<BlockCholesky<4>::Entry> entries;
  const Matrix expected = random_matrix(nodes, 4, 8);
  Matrix x(nodes, 4);
  for (std::uint32_t i = 0; i < nodes; ++i) {
    entries.push_back({i, i, {}});
    for (std::size_t k = 0; k < 4; ++k) {
      entries.back().value[5 * k] = 17;
      x[i][k] += 17 * expected[i][k];
    }
    for (const std::uint32_t j : {(i + 1) % nodes, (i + side) % nodes}) {
      entries.push_back({i, j, {}});
      for (std::size_t k = 0; k < 16; ++k) {
        const double value = entries.back().value[k] = random.signed_unit();
        x[i][k % 4] += value * expected[j][k / 4];
        x[j][k / 4] += value * expected[i][k % 4];
      }
    }
  }
  BlockCholesky<4> factors(nodes, entries);
  factors.factor();
  factors.solve(x.flat());
  EXPECT_LT(relative_error(x.flat(), expected.flat()), 1e-13);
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
