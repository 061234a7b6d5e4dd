// The image-enhanced method of fundamental solutions of Broms, Tornberg and Barnett.
#pragma once

#include <span>
#include <vector>

#include "plane/geometry/bipolar.hpp"
#include "stokes/modes/modes.hpp"

namespace peanut::stokes::paper {

/// The paper's rings have 1.2 collocation nodes for each source.
inline int ring_node_count(int sources) { return (6 * sources + 4) / 5; }

/// Equally spaced sources inside the unit disk, as deep as twelve digits allow.
std::vector<Complex> ring_sources(int count);

/// In the side's own frame: the sources of an ellipse around the line of images that lie outside a
/// ring of `ring_count`.
std::vector<Complex> ellipse_sources(const Bipolar& pair, int side, int count, int ring_count);

/// Nodes on the unit circle, crowded towards +x by a Moebius map.
std::vector<Complex> crowded_nodes(int count);

/// Equally spaced nodes on the unit circle.
std::vector<Complex> uniform_nodes(int count);

/// The velocity at `arm` from a Stokeslet of force 8 pi g.
inline Complex stokeslet(Complex arm, Complex g) {
  const double r2 = length_squared(arm);
  return g * (1 - std::log(r2)) + std::conj(g) * arm * arm / r2;
}

/// One parity of the two-body correction, from a least-squares fit of ring and ellipse Stokeslets.
class ImageCorrection {
 public:
  /// Each of the columns of `inputs` is one of fine_flows.hpp's rows.
  ImageCorrection(const Bipolar& pair, const double* inputs, std::size_t columns, int width,
                  bool odd, int ring_count, int ellipse_count);

  /// Rows 2k and 2k + 1 hold the x and y velocity at point k.
  [[nodiscard]] Matrix velocities(std::span<const Complex> points) const;
  /// The correction's true mode -1 about a side, in that side's frame.
  [[nodiscard]] double stresslet(int side, std::size_t column) const;

 private:
  /// Column 2s + c is the flow of a unit strength along axis c at source s and at its mirror image,
  /// less its force and torque, which go to the disk's centre.
  [[nodiscard]] Matrix basis(std::span<const Complex> points) const;

  struct Source {
    int side;
    Complex position;  // above the axis, in the pair's frame
  };

  Bipolar pair_;
  bool odd_;
  std::vector<Source> sources_;
  Matrix strengths_;
};

}  // namespace peanut::stokes::paper
