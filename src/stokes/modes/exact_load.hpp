#pragma once

#include <initializer_list>

#include "numerics/exact_sum.hpp"
#include "stokes/modes/rigid.hpp"

namespace peanut::stokes {

/// A sum of loads that loses no digit, however much of them cancels.
class ExactLoad {
 public:
  /// Adds gather_load(load, arm), where the arm is the sum of `steps`.
  void add(const RigidLoad& load, std::initializer_list<Complex> steps = {}) {
    x_.add(load.linear.real());
    y_.add(load.linear.imag());
    torque_.add(load.angular);
    jump_.add(load.stream);
    for (const Complex arm : steps) {
      if (arm == 0.0) continue;
      x_.add_product(load.stream, arm.imag());
      y_.add_product(-load.stream, arm.real());
      torque_.add_product(arm.real(), load.linear.imag());
      torque_.add_product(-arm.imag(), load.linear.real());
      for (const Complex other : steps) {
        if (other == 0.0) continue;
        torque_.add_product(arm.real(), other.real(), -load.stream / 2);
        torque_.add_product(arm.imag(), other.imag(), -load.stream / 2);
      }
    }
  }

  [[nodiscard]] RigidLoad value() const {
    return {{x_.value(), y_.value()}, torque_.value(), jump_.value()};
  }

 private:
  ExactSum x_;
  ExactSum y_;
  ExactSum torque_;
  ExactSum jump_;
};

}  // namespace peanut::stokes
