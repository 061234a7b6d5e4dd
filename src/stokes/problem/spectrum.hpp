#pragma once

#include <functional>

#include "stokes/modes/modes.hpp"

namespace peanut::stokes {

/// The modes of a velocity on one surface that the user gives as a function. It is sampled ever
/// more finely until they fall to rounding, so that no level can drop one unseen.
class Spectrum {
 public:
  struct Samples {
    std::vector<Complex> values;
    /// The size below which a mode of these is rounding.
    double noise = 0;
  };
  using Sampler = std::function<Samples(std::span<const double> angles)>;

  /// Gives up at about `most_samples`.
  Spectrum(const Sampler& sample, std::size_t most_samples);

  /// The sum of the modes.
  [[nodiscard]] Complex at(double angle) const;
  /// False for a jump, a kink, noise, or a singularity too near the surface.
  [[nodiscard]] bool is_resolved() const { return unseen_ == 0; }
  /// The modes that a level should keep: all of them, or else more with every level.
  [[nodiscard]] int width(int level) const;
  /// The highest mode that is above `least` after it has fallen by `ratio` to its power.
  [[nodiscard]] int reaching_mode(double ratio, double least) const;
  /// Bounds what a row of `width` leaves out, at any point. The net flux counts too.
  [[nodiscard]] double remainder(int width) const;
  /// The net flux over the circumference, if it is more than rough data can fake. Else zero.
  [[nodiscard]] double flux() const;
  /// The largest mode of the normal velocity, beyond those of a linear flow.
  [[nodiscard]] double largest_normal_mode() const;
  [[nodiscard]] double largest_mode(bool with_rigid) const;

  /// Adds the modes that fit, without the net flux.
  void add_to(Modes modes) const;

 private:
  /// Modes 1 + k and 1 - k, by their angular harmonic k. Entry 0 has mode 1 only once.
  std::vector<std::array<Complex, 2>> harmonics_;
  double unseen_ = 0;
};

}  // namespace peanut::stokes
