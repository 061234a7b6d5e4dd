#include "laplace/pair.hpp"

#include <bit>
#include <numeric>

#include "laplace/tuning.hpp"
#include "plane/harmonic_sum.hpp"

namespace peanut::laplace {
namespace {

/// Adds a rule for the sum from `first` to `last`, in panels that grow away from a pole at zero or
/// below. The terms turn as the root of `turning` times n.
void add_panels(int first, int last, double turning, double decay, Quadrature& rule) {
  while (first <= last) {
    // Few lengths, so that the rules are shared.
    const int length = static_cast<int>(
        std::bit_floor(static_cast<unsigned>(std::min(2 * first, last + 1 - first))));
    const double phase = 8 * (std::sqrt(turning * (first + length)) - std::sqrt(turning * first));
    const int count = 2 + static_cast<int>(decay / accuracy::decay_per_node + phase / 3);
    const Quadrature* panel =
        count < length
            ? &shared_value(std::pair(length, count), [&] { return gauss_gram(length, count); })
            : nullptr;
    for (int k = 0; k < std::min(count, length); ++k) {
      rule.nodes.push_back(first + (panel != nullptr ? panel->nodes[k] : k));
      rule.weights.push_back(panel != nullptr ? panel->weights[k] : 1);
    }
    first += length;
  }
}

void fill(const Pair& pair, const Quadrature& rule, Harmonics& harmonics) {
  harmonics.count = static_cast<int>(rule.nodes.size());
  Matrix& values = harmonics.values = Matrix(4, round_up(harmonics.count, lane_block));
  for (int j = 0; j < harmonics.count; ++j) {
    const double n = values[0][j] = rule.nodes[j];
    values[1][j] = rule.weights[j] / (n * pair.divisor(n));
    values[2][j] = std::exp(-n * pair.shape.depth[0]);
    values[3][j] = pair.shape.radius[1] == 1 ? values[2][j] : std::exp(-n * pair.shape.depth[1]);
  }
}

Quadrature one_by_one(int count) {
  Quadrature rule{std::vector<double>(count), std::vector(count, 1.0)};
  std::iota(rule.nodes.begin(), rule.nodes.end(), 1);
  return rule;
}

}  // namespace

Pair::Pair(const Neighbours& near, const CircleTree& tree, std::span<const double> contrast_of)
    : disks{near.first, near.second},
      contrasts{contrast_of[near.first], contrast_of[near.second]},
      shape(near.gap / tree[near.first].radius, tree[near.second].radius / tree[near.first].radius),
      unit(tree[near.first].radius),
      direction(near.offset / length(near.offset)) {}

Harmonics::Harmonics(const Pair& pair, std::array<int, 2> inputs, std::array<int, 2> outputs,
                     double decay) {
  const double lacking = pair.product() > 0 && pair.product() < 1
                             ? accuracy::pole_clearance + std::log(pair.product())
                             : 0;
  const HarmonicSum sum(pair.shape, inputs, outputs, decay,
                        static_cast<int>(std::max(0.0, lacking) / (2 * pair.shape.strip())));
  whole = std::min(static_cast<int>(sum.turning), sum.head + 1);
  Quadrature rule = one_by_one(whole);
  add_panels(whole + 1, sum.head + 1, sum.turning, decay, rule);
  for (int j = 0; j < sum.tail; ++j) {
    rule.nodes.push_back(sum.head + 2 + sum.rule->nodes[j]);
    rule.weights.push_back(sum.rule->weights[j]);
  }
  fill(pair, rule, *this);
}

Harmonics::Harmonics(const Pair& pair, int terms, double turning)
    : whole(std::min(terms, static_cast<int>(turning))) {
  fill(pair, one_by_one(terms), *this);
}

}  // namespace peanut::laplace
