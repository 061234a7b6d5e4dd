#pragma once

#include <vector>

#include "plane/fmm/composition.hpp"
#include "plane/geometry/wall.hpp"
#include "stokes/modes/modes.hpp"

namespace peanut::stokes {

/// The flow, regular in the fluid, that cancels an outgoing series on a wall. See docs/walls.md.
class Reflected {
 public:
  Reflected() = default;
  /// Of the first `terms` of a series about a circle in the fluid.
  Reflected(const Wall& wall, const Circle& source, ConstSeries series, int terms);

  /// Adds its first `terms` about a circle.
  void add_incoming(const Circle& target, int terms, Series incoming) const;
  /// Adds it as a series about the image of the source. That leaves out a rigid motion, which is
  /// returned about the image's centre.
  RigidMotion add_outgoing(const Circle& image, Series outgoing) const;

  /// Whether the reflection of a source is regular within twice the radius of a target.
  static bool is_smooth(const Wall& wall, const Circle& source, const Circle& target);

 private:
  /// The real function c0 + c1 conj(w) + conj(c1) w + c2 |w|^2: the stream function of a rigid
  /// motion.
  struct Form {
    double c0 = 0;
    Complex c1;
    double c2 = 0;

    /// In u, with w = shift + scale u.
    [[nodiscard]] Form about(Complex shift, double scale) const;
  };
  /// Goursat's phi, and the integral of psi.
  using Term = GoursatTerm;
  /// first + second v.
  using Linear = std::array<Complex, 2>;

  /// Zero on the wall, in the source's own coordinate.
  static Form form_of(const Wall& wall, const Circle& source);
  /// The series in u = (z - centre) / radius, or else in 1 / u and times u.
  [[nodiscard]] std::vector<Term> expand(const Circle& circle, bool outside,
                                         std::size_t count) const;
  static std::vector<Term> compose(std::vector<Term> series, Linear top, Linear bottom,
                                   std::size_t count);

  Circle source_;
  Form wall_;
  /// The factor on the source's logarithm.
  Form loads_;
  /// About the source's centre: what it has beside that logarithm and its poles.
  RigidMotion rigid_;
  /// In powers of the image's own coordinate.
  std::vector<Term> terms_;
};

}  // namespace peanut::stokes
