#pragma once

#include "dynamics/coordinates.hpp"

namespace peanut::dynamics {

/// All that acts on the particles but the fluid and the contacts.
class Forces {
 public:
  virtual ~Forces() = default;
  /// It is asked only where no gap is too narrow.
  [[nodiscard]] virtual Coordinates loads(const Moment& moment) const = 0;
  /// Whether they may change with the time alone.
  [[nodiscard]] virtual bool vary() const = 0;
};

}  // namespace peanut::dynamics
