#include "pair/compression.hpp"

#include <memory>

#include "numerics/least_squares.hpp"
#include "pair/contact.hpp"
#include "pair/image_sources.hpp"
#include "pair/peanut_shape.hpp"
#include "pair/reflections.hpp"

namespace peanut {
namespace {

/// One diagonal block of the operator.
struct Sector {
  int width;
  bool odd;
  /// Side 1 is this multiple of side 0, or zero if the sides are independent.
  int twin;

  [[nodiscard]] int sides() const { return twin == 0 ? 2 : 1; }
  [[nodiscard]] std::size_t size() const { return std::size_t{2} * width * sides(); }
  [[nodiscard]] int index(int side, int slot) const {
    return twin == 0 ? side * 2 * width + slot : slot;
  }
  [[nodiscard]] double weight(int side) const { return side == 1 && twin != 0 ? twin : 1; }
};

void add_vector(Matrix& matrix, std::size_t point, int column, Complex value) {
  matrix[2 * point][column] += value.real();
  matrix[2 * point + 1][column] += value.imag();
}

void add_mode_flows(const Bipolar& pair, const Sector& sector, int side, Complex z,
                    std::size_t point, Matrix& matrix) {
  const Complex w = pair.to_own(side, z);
  const Complex inverse = 1.0 / w;
  const Complex g = Bipolar::facing(side) * sector.weight(side) * (sector.odd ? unit_i : 1);
  Complex power = inverse;
  for (int m = 1; m < sector.width && length_squared(power) > 1e-60; ++m, power *= inverse) {
    if (m + 2 < sector.width) {
      add_vector(matrix, point, sector.index(side, m), mode_velocity(-m, g, w, power));
    }
    if (m > 1) {
      add_vector(matrix, point, sector.index(side, sector.width + m),
                 mode_velocity(m, g, w, power));
    }
  }
}

void add_contact_flows(const Bipolar& pair, const Sector& sector, std::span<const Complex> points,
                       Matrix& flows) {
  const auto add = [&](int slot, const Rigid& own, const auto& make_flow) {
    for (int side = 0; side < 2; ++side) {
      const double facing = Bipolar::facing(side);
      const auto flow = make_flow(-facing * sector.weight(side) *
                                  Rigid{facing * own.linear, own.angular, own.stream});
      for (std::size_t k = 0; k < points.size(); ++k) {
        add_vector(flows, k, sector.index(side, slot), flow(points[k]));
      }
    }
  };
  const auto contact = [&](const Rigid& motion) {
    return [flow = ContactFlow(pair, motion)](Complex z) { return flow.velocity(z); };
  };
  add(pair_slot::linear(), {sector.odd ? unit_i : 1}, contact);
  if (!sector.odd) return;
  add(pair_slot::angular(sector.width), {0, 1, 0}, contact);
  add(pair_slot::stream(sector.width), {0, 0, 1}, contact);
  add(pair_slot::vortices(sector.width), {0, 0, 1}, [&](const Rigid& jump) {
    return [&pair, jump](Complex z) { return jump.stream * balanced_vortices(pair, z).velocity; };
  });
}

std::unique_ptr<Correction> solve_fine(const Bipolar& pair, const Sector& sector,
                                       const PairSettings& settings) {
  const int half = 2 * sector.width;
  PairInputs inputs{Matrix(half, sector.size()), Matrix(half, sector.size())};
  for (int side = 0; side < 2; ++side) {
    for (int m = 1; m < sector.width; ++m) {
      const int positive = sector.width + m;
      if (m + 2 < sector.width) inputs[side][m][sector.index(side, m)] = sector.weight(side);
      if (m > 1) inputs[side][positive][sector.index(side, positive)] = sector.weight(side);
    }
  }
  if (settings.fine_sources > 0) {
    return std::make_unique<ImageCorrection>(pair, inputs, sector.odd, settings.fine_sources,
                                             settings.ellipse_sources);
  }
  return std::make_unique<Reflections>(pair, inputs, sector.odd ? 0 : sector.size(),
                                       settings.accuracy);
}

void compress_sector(const Bipolar& pair, const Sector& sector, const PairSettings& settings,
                     double* block) {
  const PeanutShape shape(pair, settings.probe_radius);
  std::vector<Complex> points;
  for (int side = 0; side < sector.sides(); ++side) {
    const std::vector<Complex> nodes = shape.nodes(side, settings.peanut_nodes);
    points.insert(points.end(), nodes.begin(), nodes.end());
  }
  const std::size_t fitted = points.size();
  // One point on each disk tells its rigid motion.
  for (int side = 0; side < sector.sides(); ++side) points.push_back(pair.from_own(side, unit_i));

  const std::unique_ptr<Correction> correction = solve_fine(pair, sector, settings);
  Matrix flows = correction->velocities(points);
  add_contact_flows(pair, sector, points, flows);

  const std::size_t size = sector.size();
  Matrix basis(2 * fitted, size);
  for (std::size_t k = 0; k < fitted; ++k) {
    for (int side = 0; side < 2; ++side) add_mode_flows(pair, sector, side, points[k], k, basis);
  }
  Matrix targets(2 * fitted, size, Uninitialized{});
  std::copy_n(flows.data(), targets.size(), targets.data());
  // Less damping would let rounding, which is not smooth in the gap, spoil the table.
  const double damping = std::max(settings.accuracy, 1e-11);
  const Matrix fit = LeastSquares(basis, damping).solve(targets);
  for (std::size_t in = 0; in < size; ++in) {
    for (std::size_t out = 0; out < size; ++out) block[in * size + out] = fit[out][in];
  }

  for (int side = 0; side < sector.sides(); ++side) {
    const std::size_t point = fitted + side;
    add_mode_flows(pair, sector, 1 - side, points[point], point, flows);
    const double facing = Bipolar::facing(side);
    for (std::size_t in = 0; in < size; ++in) {
      double* outputs = block + in * size + sector.index(side, 0);
      const Complex velocity = facing * Complex(flows[2 * point][in], flows[2 * point + 1][in]);
      // The fit leaves amplified rounding in the slots that hold no mode.
      outputs[sector.width - 2] = outputs[sector.width - 1] = 0;
      outputs[pair_slot::linear()] = sector.odd ? velocity.imag() : velocity.real();
      outputs[pair_slot::angular(sector.width)] = sector.odd ? -velocity.real() : 0;
      outputs[pair_slot::stresslet(sector.width)] = correction->stresslet(side, in);
    }
  }
}

}  // namespace

Matrix compress_pair(const Bipolar& pair, const PairSettings& settings) {
  const std::vector<int> twins = pair.radius[1] == 1 ? std::vector{1, -1} : std::vector{0};
  Matrix blocks(std::size_t{8} * settings.width, std::size_t{4} * settings.width / twins.size(),
                Uninitialized{});
  std::size_t row = 0;
  for (const bool odd : {false, true}) {
    for (const int twin : twins) {
      compress_sector(pair, {settings.width, odd, twin}, settings, blocks[row]);
      row += blocks.columns();
    }
  }
  return blocks;
}

}  // namespace peanut
