#include "paper/fit/image_sources.hpp"

#include "numerics/dense.hpp"
#include "numerics/least_squares.hpp"

namespace peanut::stokes::paper {
namespace {

double ring_radius(int count) { return std::max(0.2, 1 - std::log(1e12) / count); }

/// The point of the pair's upper half plane that a side's own point mirrors to.
Complex upper(const Bipolar& pair, int side, Complex w) {
  const Complex z = pair.from_own(side, w);
  return {z.real(), std::abs(z.imag())};
}

}  // namespace

std::vector<Complex> uniform_nodes(int count) {
  std::vector<Complex> nodes(count);
  for (int k = 0; k < count; ++k) nodes[k] = std::polar(1.0, 2 * pi * (k + 0.5) / count);
  return nodes;
}

std::vector<Complex> ring_sources(int count) {
  std::vector<Complex> sources = uniform_nodes(count);
  for (Complex& source : sources) source *= ring_radius(count);
  return sources;
}

std::vector<Complex> ellipse_sources(const Bipolar& pair, int side, int count, int ring_count) {
  constexpr double clearance = 0.3;  // of the ellipse's tip, as a share of the way to the surface
  const double reach = pair.accumulation_radius(side);
  const double thickness = std::acosh(1 + 2 * clearance * (1 - reach) / reach);
  std::vector<Complex> sources;
  for (int k = 0; k < count; ++k) {
    const Complex w = reach / 2 * (1.0 + std::cos(Complex(pi * (k + 0.5) / count, thickness)));
    if (length(w) > ring_radius(ring_count)) sources.insert(sources.end(), {w, std::conj(w)});
  }
  return sources;
}

std::vector<Complex> crowded_nodes(int count) {
  constexpr double crowding = 0.6;
  std::vector<Complex> nodes = uniform_nodes(count);
  for (Complex& node : nodes) node = (node + crowding) / (1.0 + crowding * node);
  return nodes;
}

ImageCorrection::ImageCorrection(const Bipolar& pair, const double* inputs, std::size_t columns,
                                 int width, bool odd, int ring_count, int ellipse_count)
    : pair_(pair), odd_(odd) {
  std::vector<Complex> nodes;
  std::vector<int> owners;
  for (int side = 0; side < 2; ++side) {
    for (const auto& group :
         {ring_sources(ring_count), ellipse_sources(pair, side, ellipse_count, ring_count)}) {
      for (const Complex w : group) {
        if (w.imag() > -1e-9) sources_.push_back({side, upper(pair, side, w)});
      }
    }
    for (const auto& group :
         {uniform_nodes(ring_node_count(ring_count)), crowded_nodes(5 * ellipse_count)}) {
      for (const Complex w : group) {
        if (w.imag() > -1e-9) nodes.push_back(upper(pair, side, w));
      }
    }
    owners.resize(nodes.size(), side);
  }

  // The last columns of the basis are spare, and take each disk's rigid motion.
  Matrix system = basis(nodes);
  Matrix data(2 * nodes.size(), columns);
  Matrix mode_flows(2, std::size_t{2} * width);
  for (std::size_t k = 0; k < nodes.size(); ++k) {
    const std::size_t rigid = 2 * (sources_.size() + owners[k]);
    const Complex arm = nodes[k] - pair.center[owners[k]];
    system[2 * k + (odd ? 1 : 0)][rigid] = 1;
    system[2 * k][rigid + 1] = odd ? -arm.imag() : 0;
    system[2 * k + 1][rigid + 1] = odd ? arm.real() : 0;
    const int partner = 1 - owners[k];
    const Complex w = pair.to_own(partner, nodes[k]);
    const Complex g = -Bipolar::facing(partner) * (odd ? unit_i : 1);
    Complex power = 1.0 / w;
    for (int m = 1; m < width; ++m, power /= w) {
      for (const auto& [slot, n] : {std::pair(m, -m), std::pair(width + m, m)}) {
        const bool is_mode = n != 1 && n + width > 2;
        const Complex velocity = is_mode ? mode_velocity(n, g, w, power) : 0;
        mode_flows[0][slot] = velocity.real();
        mode_flows[1][slot] = velocity.imag();
      }
    }
    multiply_add(2, data.columns(), mode_flows.columns(), {mode_flows.data(), mode_flows.columns()},
                 inputs + ((odd ? 2 : 0) + partner) * mode_flows.columns() * columns,
                 data.columns(), data[2 * k], data.columns());
  }
  strengths_ = LeastSquares(system, 1e-12).solve(data);
}

Matrix ImageCorrection::basis(std::span<const Complex> points) const {
  Matrix result(2 * points.size(), round_up(2 * static_cast<int>(sources_.size()) + 4, lane_block));
  for (std::size_t k = 0; k < points.size(); ++k) {
    for (std::size_t column = 0; column < 2 * sources_.size(); ++column) {
      const auto& [side, position] = sources_[column / 2];
      const Complex g = column % 2 == 0 ? 1 : unit_i;
      const Complex mirrored = odd_ ? -std::conj(g) : std::conj(g);
      const Complex arm = points[k] - pair_.center[side];
      const double moment = odd_ ? 2 * cross(position - pair_.center[side], g) : 0;
      const Complex velocity = stokeslet(points[k] - position, g) +
                               stokeslet(points[k] - std::conj(position), mirrored) -
                               stokeslet(arm, g + mirrored) - 2 * moment * unit_i / std::conj(arm);
      result[2 * k][column] = velocity.real();
      result[2 * k + 1][column] = velocity.imag();
    }
  }
  return result;
}

Matrix ImageCorrection::velocities(std::span<const Complex> points) const {
  return multiply(basis(points), strengths_);
}

double ImageCorrection::stresslet(int side, std::size_t column) const {
  Complex sum = 0;
  for (std::size_t s = 0; s < sources_.size(); ++s) {
    if (sources_[s].side != side) continue;
    sum += Complex(strengths_[2 * s][column], strengths_[2 * s + 1][column]) *
           (sources_[s].position - pair_.center[side]);
  }
  return 2 * (odd_ ? sum.imag() : sum.real()) / pair_.radius[side];
}

}  // namespace peanut::stokes::paper
