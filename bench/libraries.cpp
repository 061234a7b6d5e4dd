// Our dense kernels and sparse factors beside the usual libraries, on one thread, at the sizes that
// a solve uses.
#include <benchmark/benchmark.h>
#include <cblas.h>
#include <suitesparse/cholmod.h>

#include <iostream>  // Eigen's METIS support needs it first

#include <eigen3/Eigen/MetisSupport>
#include <eigen3/Eigen/SparseCholesky>

#include "numerics/block_cholesky.hpp"
#include "numerics/dense.hpp"
#include "peanut/generate.hpp"
#include "plane/geometry/throats.hpp"

namespace peanut {
namespace {

using benchmark::State;

/// The update of a front, and the product of a fitted table.
void product(State& state, bool ours) {
  const auto rows = static_cast<int>(state.range(0));
  const auto columns = static_cast<int>(state.range(1));
  const auto depth = static_cast<int>(state.range(2));
  const Matrix a(rows, depth);
  const Matrix b(depth, columns);
  Matrix c(rows, columns);
  while (state.KeepRunning()) {
    if (ours) {
      multiply_add(rows, columns, depth, {a.data(), a.columns()}, b.data(), columns, c.data(),
                   columns);
    } else {
      cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, rows, columns, depth, 1, a.data(),
                  depth, b.data(), columns, 1, c.data(), columns);
    }
  }
}

/// A row of a triangular solve, and a slice of a Krylov vector.
void row_update(State& state, bool ours) {
  const auto count = static_cast<int>(state.range(0));
  Matrix rows(2, count);
  std::ranges::fill(rows.flat(), 1e-12);  // OpenBLAS skips a factor of zero
  while (state.KeepRunning()) {
    if (ours) {
      add_scaled(dot_product(rows[0], rows[1], count), rows[0], rows[1], count);
    } else {
      cblas_daxpy(count, cblas_ddot(count, rows[0], 1, rows[1], 1), rows[0], 1, rows[1], 1);
    }
  }
}

/// A matrix with the pattern of the headline's network.
struct Pattern {
  Pattern() {
    const Arrangement arrangement(generate_packing({10000, 0.65, 1e-3, 1}).disks, {});
    points = arrangement.tree.centers();
    for (const auto& pairs :
         {arrangement.pairs_within(Closeness{}.gap, false), find_throats(arrangement, {})}) {
      for (const Neighbours& pair : pairs) edges.push_back({pair.first, pair.second});
    }
    on_node.fill(1);
    on_edge.fill(-1);
    for (std::size_t k = 0; k < 4; ++k) on_node[5 * k] = 100;
    std::vector<Eigen::Triplet<double>> entries;
    const auto add = [&](Index row, Index column, const Block& block) {
      for (Index k = 0; k < 16; ++k)
        entries.emplace_back(4 * row + k % 4, 4 * column + k / 4, block[k]);
    };
    for (Index node = 0; node < points.size(); ++node) add(node, node, on_node);
    for (const auto& [first, second] : edges) {
      add(first, second, on_edge);
      add(second, first, on_edge);
    }
    matrix.resize(4 * std::ssize(points), 4 * std::ssize(points));
    matrix.setFromTriplets(entries.begin(), entries.end());
  }

  using Block = BlockCholesky<4>::Block;
  std::vector<Complex> points;
  std::vector<Dissection::Edge> edges;
  Block on_node{};
  Block on_edge{};
  Eigen::SparseMatrix<double> matrix;
};

Pattern& pattern() {
  static Pattern shared;
  return shared;
}

// Each of these orders and factors once, and then solves as often as its argument says.
void factors_ours(State& state) {
  const Pattern& p = pattern();
  const ThreadScope one_thread(1);
  while (state.KeepRunning()) {
    BlockCholesky<4> factors(p.points, p.edges);
    factors.factor(std::vector(p.points.size(), p.on_node), std::vector(p.edges.size(), p.on_edge));
    for (int k = 0; k < state.range(0); ++k) {
      std::vector<double> x(p.matrix.rows(), 1);
      factors.solve(x);
    }
  }
}

void factors_eigen(State& state) {
  const Pattern& p = pattern();
  while (state.KeepRunning()) {
    const Eigen::SimplicialLLT<Eigen::SparseMatrix<double>, Eigen::Lower, Eigen::MetisOrdering<int>>
        factors(p.matrix);
    for (int k = 0; k < state.range(0); ++k) {
      Eigen::VectorXd x = factors.solve(Eigen::VectorXd::Ones(p.matrix.rows()));
      benchmark::DoNotOptimize(x);
    }
  }
}

void factors_cholmod(State& state) {
  Eigen::SparseMatrix<double>& matrix = pattern().matrix;
  const auto size = static_cast<std::size_t>(matrix.rows());
  cholmod_common common;
  cholmod_start(&common);
  common.nmethods = 1;
  common.method[0].ordering = CHOLMOD_METIS;
  cholmod_sparse view{size,
                      size,
                      static_cast<std::size_t>(matrix.nonZeros()),
                      matrix.outerIndexPtr(),
                      matrix.innerIndexPtr(),
                      nullptr,
                      matrix.valuePtr(),
                      nullptr,
                      1,
                      CHOLMOD_INT,
                      CHOLMOD_REAL,
                      CHOLMOD_DOUBLE,
                      1,
                      1};
  cholmod_dense* ones = cholmod_ones(size, 1, CHOLMOD_REAL, &common);
  while (state.KeepRunning()) {
    cholmod_factor* factors = cholmod_analyze(&view, &common);
    if (factors == nullptr || cholmod_factorize(&view, factors, &common) == 0) {
      state.SkipWithError("CHOLMOD failed");
      break;
    }
    for (int k = 0; k < state.range(0); ++k) {
      cholmod_dense* x = cholmod_solve(CHOLMOD_A, factors, ones, &common);
      cholmod_free_dense(&x, &common);
    }
    cholmod_free_factor(&factors, &common);
  }
  cholmod_free_dense(&ones, &common);
  cholmod_finish(&common);
}

void product_sizes(benchmark::internal::Benchmark* run) {
  run->Args({1, 64, 16})->Args({32, 64, 24})->Args({48, 64, 64})->Args({32, 512, 256});
}

void solve_counts(benchmark::internal::Benchmark* run) {
  run->Arg(0)->Arg(30)->Unit(benchmark::kMillisecond);
}

BENCHMARK_CAPTURE(product, ours, true)->Apply(product_sizes);
BENCHMARK_CAPTURE(product, openblas, false)->Apply(product_sizes);
BENCHMARK_CAPTURE(row_update, ours, true)->Arg(64)->Arg(2048);
BENCHMARK_CAPTURE(row_update, openblas, false)->Arg(64)->Arg(2048);
BENCHMARK(factors_ours)->Apply(solve_counts);
BENCHMARK(factors_eigen)->Apply(solve_counts);
BENCHMARK(factors_cholmod)->Apply(solve_counts);

}  // namespace
}  // namespace peanut
