// The phases of the headline solve, and the rate of each hot kernel, on one thread.
#include <benchmark/benchmark.h>

#include "numerics/dense.hpp"
#include "numerics/random.hpp"
#include "peanut/generate.hpp"
#include "stokes/basis/basis.hpp"
#include "stokes/system/preconditioner.hpp"

namespace peanut::stokes {
namespace {

Matrix random_rows(std::size_t rows, std::size_t columns) {
  Random random(1);
  Matrix matrix(rows, columns);
  for (double& value : matrix.flat()) value = random.signed_unit();
  return matrix;
}

void count_flops(benchmark::State& state, double per_call) {
  state.counters["flops"] = {per_call, benchmark::Counter::kIsIterationInvariantRate};
  state.SetLabel(simd_target());
}

void pair_correction(benchmark::State& state) {
  constexpr int width = 24;
  const double gap = std::pow(10.0, -static_cast<double>(state.range(0)));
  const CircleTree tree(std::vector<Circle>{{0, 1}, {2 + gap, 1}}, 2);
  const PairFrame pair({{0, 1}, tree[1].center, gap}, tree);
  const LubricationProfile profile(pair.shape());
  const PairCorrection correction(pair, {width, width}, {width, width}, 1,
                                  precision_of(Product::fine, 3).decay);
  const Matrix inputs = random_rows(2, std::size_t{4} * width);
  const int output_width = correction.widths[0];
  Matrix outputs(2 * pairs_per_batch, std::size_t{4} * output_width);
  std::vector<SideEffect> effects(outputs.rows());
  std::vector<PairTask> tasks;
  for (std::size_t end = 0; end < outputs.rows(); end += 2) {
    tasks.push_back({&pair,
                     &profile,
                     &correction,
                     {{{inputs[0], width}, {inputs[1], width}}},
                     {1, 1, 1},
                     {{{outputs[end], output_width}, {outputs[end + 1], output_width}}},
                     &effects[end]});
  }
  while (state.KeepRunningBatch(pairs_per_batch))
    correct_pairs(tasks, PairPart::flow, Arithmetic::single);
}

void translation(benchmark::State& state) {
  constexpr int width = 32;
  const auto terms = static_cast<int>(state.range(0));
  const Matrix sources = random_rows(40, std::size_t{4} * width);
  std::vector<Shift> shifts;
  for (std::size_t k = 0; k < sources.rows(); ++k) {
    shifts.push_back(
        {{sources[k], width}, 1, std::polar(4.0, static_cast<double>(k)), terms, terms});
  }
  Matrix target(1, sources.columns());
  while (state.KeepRunning())
    translate(Translation::outgoing_to_incoming, shifts, 1, {target.data(), width});
  count_flops(state, 40.0 * (8 * terms * terms + 50 * terms));
}

void krylov_update(benchmark::State& state) {
  const Rows<float> basis(8, std::size_t{1} << 20);
  Matrix vector(1, basis.columns());
  while (state.KeepRunning()) {
    for (std::size_t k = 0; k < basis.rows(); ++k)
      add_scaled(0.5, basis[k], vector.data(), vector.size());
  }
  count_flops(state, 2.0 * static_cast<double>(basis.size()));
}

struct Headline {
  const ThreadScope one_thread{1};
  const std::vector<Disk> disks = generate_packing({10000, 0.65, 1e-3, 1}).disks;

  const Geometry geometry{disks, {}};
  const Loading loading{geometry, {}};
  static constexpr int level = 3;
  const Basis basis{geometry, level, geometry.widths(level)};
  const Matrix modes = random_rows(1, basis.layout()->size());
};

const Headline& headline() {
  static const Headline shared;
  return shared;
}

void phase_tree_and_plan(benchmark::State& state) {
  const Headline& h = headline();
  while (state.KeepRunning()) benchmark::DoNotOptimize(Geometry(h.disks, {}).size());
}

void phase_pair_orders(benchmark::State& state) {
  const Headline& h = headline();
  while (state.KeepRunning())
    benchmark::DoNotOptimize(
        Basis(h.geometry, Headline::level, h.geometry.widths(Headline::level)).layout()->size());
}

void phase_network_factors(benchmark::State& state) {
  const Headline& h = headline();
  while (state.KeepRunning()) LubricationNetwork(h.geometry, h.loading.held).factor();
}

void phase_preconditioner(benchmark::State& state) {
  const Headline& h = headline();
  LubricationNetwork network(h.geometry, h.loading.held);
  network.factor();
  const Constraints none;
  Preconditioner preconditioner(h.loading, none, &network);
  Unknowns wanted({h.basis.layout()});
  std::ranges::copy(h.modes.flat(), wanted.data());
  Strengths strengths(h.geometry);
  while (state.KeepRunning()) preconditioner.respond(wanted, {}, strengths);
}

void phase_product(benchmark::State& state) {
  const Headline& h = headline();
  TwoBodyOperator product(h.geometry, cell_width(lowest_level), Arithmetic::single);
  const Strengths strengths(h.geometry);
  Matrix velocities(h.modes.rows(), h.modes.columns());
  while (state.KeepRunning())
    product.apply(h.basis.corrections(Product::rough), h.modes.data(), strengths,
                  velocities.data());
}

BENCHMARK(pair_correction)->Arg(1)->Arg(3)->Arg(6);
BENCHMARK(translation)->Arg(12)->Arg(32);
BENCHMARK(krylov_update);
BENCHMARK(phase_tree_and_plan)->Unit(benchmark::kMillisecond);
BENCHMARK(phase_pair_orders)->Unit(benchmark::kMillisecond);
BENCHMARK(phase_network_factors)->Unit(benchmark::kMillisecond);
BENCHMARK(phase_preconditioner)->Unit(benchmark::kMillisecond);
BENCHMARK(phase_product)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace peanut::stokes
