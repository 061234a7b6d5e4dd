#include "plane/fmm/far_images.hpp"

#include "numerics/exact_sum.hpp"
#include "plane/fmm/binomials.hpp"

namespace peanut {

FarImages::FarImages(const Lattice& lattice, double radius)
    : radius_(radius),
      area_(lattice.is_row() ? 0 : lattice.area()),
      sums_(std::size_t{2} * max_cell_width),
      mixed_sums_(sums_.size()) {
  const double near_radius = 3 * radius;
  if (lattice.is_row()) {
    near_ = lattice.vectors_within(near_radius);
    sum_row(lattice.shortest());
    return;
  }
  // The cut-off is an error function, too wide for the lattice to resolve in double precision.
  constexpr double tails = 6;
  const double blur = 2 * lattice.longest();
  const double cut = near_radius + tails * blur;
  // These terms do not fall with distance. Thousands of them cancel, and the huge loads of a gap
  // that straddles the cell's edge magnify what is left.
  ExactSum logarithms;
  std::array<ExactSum, 2> turns;
  for (const Complex d : lattice.vectors_within(cut + tails * blur)) {
    const double distance = length(d);
    if (distance <= near_radius) {
      near_.push_back(d);
      continue;
    }
    // An image stands for its opposite too, with which its odd terms cancel.
    if (std::pair(d.imag(), d.real()) < std::pair(0.0, 0.0)) continue;
    const double weight = std::erfc((distance - cut) / blur);
    // A constant drops out. With this one, the integral below nearly vanishes.
    logarithms.add(weight * (std::log(distance / cut) + 0.5));
    const Complex turn = weight / length_squared(d) * std::conj(d * d);
    turns[0].add(turn.real());
    turns[1].add(turn.imag());
    const Complex ratio = radius * std::conj(d) / square(distance);
    const Complex mixed = std::conj(d) / radius;
    Complex power = weight;
    for (std::size_t k = 1; k < sums_.size() && length_squared(power) > 1e-120; ++k) {
      power *= ratio;
      if (k % 2 == 0) {
        sums_[k] += power;
      } else {
        mixed_sums_[k] += power * mixed;
      }
    }
  }
  mixed_sums_[1] = {turns[0].value(), turns[1].value()};
  constexpr int steps = 24;
  for (int k = -steps; k <= steps; ++k) {
    const double x = tails * k / steps;
    const double r = cut + blur * x;
    logarithms.add(-std::sqrt(pi) * r * r * std::log(r / cut) * std::exp(-x * x) * tails /
                   (steps * area_));
  }
  log_sum_ = logarithms.value() - static_cast<double>(near_.size()) * (std::log(cut) - 0.5);
}

// The sum of log|d| over all other images is log(2 pi / period), by the zeta function.
void FarImages::sum_row(double period) {
  const auto nearest = static_cast<int>(near_.size() / 2 + 1);
  const int last = 2 * nearest + 200;
  log_sum_ = std::log(2 * pi / period);
  for (int n = 1; n < nearest; ++n) log_sum_ -= 2 * std::log(n * period);
  sums_[0] = -static_cast<double>(near_.size());
  const auto term = [&](int n, double k) { return 2 * std::pow(radius_ / (n * period), k); };
  for (std::size_t even = 2; even < sums_.size(); even += 2) {
    // The rest by Euler and Maclaurin.
    const auto k = static_cast<double>(even);
    const double rising = k / last * (1.0 / 12 - (k + 1) * (k + 2) / (720 * square(last)));
    sums_[even] = term(last, k) * (last / (k - 1) + 0.5 + rising);
  }
  for (int n = last - 1; n >= nearest; --n) {
    const double step = term(n, 2) / 2;
    double power = 2 * step;
    for (std::size_t even = 2; even < sums_.size() && power > 1e-60; even += 2, power *= step)
      sums_[even] += power;
  }
  for (std::size_t odd = 1; odd < sums_.size(); odd += 2) mixed_sums_[odd] = sums_[odd - 1];
}

void FarImages::add_row_of_vortices(double strength, Series incoming) const {
  const Complex scale = unit_i * strength * radius_;
  incoming.add_phi(1, scale * (log_sum_ - sums_[0] / 2.0));
  for (int l = 1; l < incoming.width; l += 2) {
    if (l > 1) incoming.add_phi(l, -scale * sums_[l - 1] / (l * (l - 1.0)));
    incoming.add_psi(l, scale * sums_[l - 1] / static_cast<double>(l));
  }
}

void FarImages::shrink(Series incoming, double radius) const {
  for (int k = 0; radius != radius_ && k < 4 * incoming.width; ++k)
    incoming.row[k] *= std::pow(radius / radius_, k % incoming.width);
}

void FarImages::add_harmonic(ConstSeries root, double root_radius, Series incoming) const {
  const Binomials& binomials = Binomials::of(Translation::outgoing_to_incoming);
  for (int m = 1; m < root.width; ++m) {
    const double scale = std::pow(root_radius / radius_, m);
    for (int l = m % 2; l < root.width; l += 2) {
      const Complex entry =
          (l % 2 == 0 ? scale : -scale) * binomials.column(l)[m * lane_block] * sums_[m + l];
      incoming.add_phi(l, entry * root.phi(m));
      incoming.add_psi(l, entry * root.psi(m));
    }
  }
  // Less the field of the same dipole spread evenly over the plane.
  const double density = pi * radius_ * root_radius / area_;
  incoming.add_phi(1, -density * std::conj(root.phi(1)));
  incoming.add_psi(1, -density * std::conj(root.psi(1)));
}

void FarImages::add(ConstSeries root, double root_radius, Series incoming) const {
  const Binomials& binomials = Binomials::of(Translation::outgoing_to_incoming);
  const int width = root.width;
  const Complex stokeslet = root.phi(0);
  std::vector<Complex> phi{stokeslet};
  std::vector<Complex> psi{-std::conj(stokeslet)};
  for (int m = 1; m < width; ++m) {
    const double scale = std::pow(root_radius / radius_, m);
    phi.push_back(scale * root.phi(m));
    psi.push_back(scale * root.psi(m));
  }
  for (int l = 0; l < width; ++l) {
    for (int m = 0; m < width; ++m) {
      const double entry = (l % 2 == 0 ? 1 : -1) * binomials.column(l)[m * lane_block];
      const Complex slope = m == 0 ? 0 : m == 1 ? stokeslet : (1.0 - m) * phi[m - 1];
      incoming.add_phi(l, entry * sums_[m + l] * phi[m]);
      incoming.add_psi(l, entry * (sums_[m + l] * psi[m] + mixed_sums_[m + l] * slope));
    }
  }
  incoming.add_phi(0, stokeslet * (2 * log_sum_ + static_cast<double>(near_.size())));
  if (area_ == 0) return add_row_of_vortices(root.psi_re()[0], incoming);
  // Less the flow of the same sources spread evenly over the plane.
  const double density = pi * square(radius_) / area_;
  incoming.add_phi(2, density / 2 * std::conj(stokeslet));
  incoming.add_phi(1, -density / 2 * psi[1]);
  incoming.add_psi(1, density * std::conj(phi[1]));
  incoming.add_psi(0, -density * std::conj(psi[2]));
}

}  // namespace peanut
