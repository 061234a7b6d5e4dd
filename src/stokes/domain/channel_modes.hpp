#pragma once

#include "plane/fmm/passes.hpp"
#include "stokes/domain/mirror.hpp"

namespace peanut::stokes {

/// What the images behind each wall of a channel leave on the other one is smooth. This is the
/// Fourier series that cancels it, and sets the flux.
class ChannelModes {
 public:
  /// For series with up to `terms`, which sets the accuracy too.
  ChannelModes(const Lattice& cell, int terms);

  /// `images` are by mirror.
  void solve(std::span<const Mirror> mirrors, std::span<const SourceSeries> images,
             double mean_velocity);

  void add_incoming(const Circle& target, Series incoming) const;
  [[nodiscard]] double pressure_gradient() const { return 2 * mean_[2]; }

 private:
  /// A stream function and its slope across the channel, by mode.
  using Trace = std::vector<std::array<Complex, 2>>;

  /// A point as one wall sees it: turned so that the wall is the x axis, with the fluid above.
  [[nodiscard]] Complex seen_from(int side, Complex point) const;
  [[nodiscard]] double wavenumber(std::size_t mode) const {
    return 2 * pi * static_cast<double>(mode) / length_;
  }
  /// That of a row of one series behind a wall, on the other wall and as its own sees it.
  void add_trace(int side, const Circle& circle, ConstSeries series, Trace& trace) const;

  double length_;
  double width_;
  int terms_;
  /// From 1 on; a multiple of lane_block.
  std::size_t modes_;
  /// (k width)^n / n!, by n and then by mode, and its transpose.
  Matrix powers_;
  Matrix transposed_;
  std::array<Complex, 2> origins_{};
  /// For each wall, a and b of the stream function -Im[(a + b y) exp(i k z)].
  std::array<Trace, 2> amplitudes_;
  /// The mean velocity, as a polynomial in the height.
  std::array<double, 3> mean_{};
};

}  // namespace peanut::stokes
