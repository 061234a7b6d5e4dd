#include "stokes/problem/spectrum.hpp"

#include <algorithm>

#include "numerics/fourier.hpp"
#include "plane/orders.hpp"

namespace peanut::stokes {
namespace {

constexpr std::size_t first_samples = 256;
// A mode that aliases to a low one on every grid of a power of two still shows at these angles.
constexpr std::array stray_angles{0.7137, 2.9021, 4.6573};

double size_of(const std::array<Complex, 2>& modes) { return length(modes[0]) + length(modes[1]); }

}  // namespace

Spectrum::Spectrum(const Sampler& sample, std::size_t most_samples) {
  for (std::size_t count = first_samples;; count *= 2) {
    std::vector<double> angles(count);
    for (std::size_t k = 0; k < count; ++k)
      angles[k] = 2 * pi * static_cast<double>(k) / static_cast<double>(count);
    angles.insert(angles.end(), stray_angles.begin(), stray_angles.end());
    auto [values, noise] = sample(angles);
    const std::vector<Complex> strays(values.end() - stray_angles.size(), values.end());
    values.resize(count);
    to_fourier_coefficients(values);
    harmonics_.assign(1, {values[1], 0});
    for (std::size_t k = 1; k < count / 2; ++k)
      harmonics_.push_back({values[1 + k], values[(count + 1 - k) % count]});
    while (harmonics_.size() > 1 && size_of(harmonics_.back()) <= noise) harmonics_.pop_back();

    double miss = 0;
    for (std::size_t j = 0; j < strays.size(); ++j)
      miss = std::max(miss, length(at(stray_angles[j]) - strays[j]));
    // The upper half of the modes must be empty, or they may be the aliases of higher ones.
    const std::size_t trusted = count / 4;
    if (harmonics_.size() <= trusted && miss <= static_cast<double>(count) * noise) return;
    if (count < most_samples) continue;
    unseen_ = miss;
    for (; harmonics_.size() > trusted; harmonics_.pop_back())
      unseen_ += 2 * size_of(harmonics_.back());
    return;
  }
}

Complex Spectrum::at(double angle) const {
  const Complex turn = std::polar(1.0, angle);
  Complex up;
  Complex down;
  for (std::size_t k = harmonics_.size(); k-- > 0;) {
    up = up * turn + harmonics_[k][0];
    down = down * std::conj(turn) + harmonics_[k][1];
  }
  return (up + down) * turn;
}

int Spectrum::width(int level) const {
  const int whole = static_cast<int>(harmonics_.size()) + 1;
  return is_resolved() ? whole : std::min(whole, unresolved_width(level));
}

int Spectrum::reaching_mode(double ratio, double least) const {
  int highest = 0;
  double fall = 1;
  for (int k = 0; k < std::ssize(harmonics_) && fall > 1e-30; ++k, fall *= ratio) {
    if (k * fall * size_of(harmonics_[k]) > least) highest = k;
  }
  return highest;
}

double Spectrum::remainder(int width) const {
  double sum = unseen_ + std::abs(harmonics_[0][0].real());
  for (std::size_t k = width - 1; k < harmonics_.size(); ++k) sum += size_of(harmonics_[k]);
  return sum;
}

double Spectrum::flux() const {
  // Aliasing leaves a trace of the size of the highest modes.
  double trace = 0;
  for (std::size_t k = harmonics_.size() / 2; !is_resolved() && k < harmonics_.size(); ++k)
    trace = std::max(trace, 10 * size_of(harmonics_[k]));
  const double flux = harmonics_[0][0].real();
  return std::abs(flux) > trace ? flux : 0;
}

double Spectrum::largest_normal_mode() const {
  double largest = 0;
  for (std::size_t k = 3; k < harmonics_.size(); ++k)
    largest = std::max(largest, length(harmonics_[k][0] + std::conj(harmonics_[k][1])));
  return largest;
}

double Spectrum::largest_mode(bool with_rigid) const {
  double largest = with_rigid ? std::abs(harmonics_[0][0].imag()) : 0;
  for (std::size_t k = 1; k < harmonics_.size(); ++k)
    largest = std::max(
        {largest, length(harmonics_[k][0]), k > 1 || with_rigid ? length(harmonics_[k][1]) : 0});
  return largest;
}

void Spectrum::add_to(Modes modes) const {
  modes.spin() += harmonics_[0][0].imag();
  for (int k = 1; k < std::min(modes.width - 1, static_cast<int>(harmonics_.size())); ++k) {
    modes.add(1 + k, harmonics_[k][0]);
    modes.add(1 - k, harmonics_[k][1]);
  }
}

}  // namespace peanut::stokes
