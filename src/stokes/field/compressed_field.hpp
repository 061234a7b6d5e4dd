#pragma once

#include "stokes/field/field.hpp"
#include "stokes/system/system.hpp"

namespace peanut::stokes {

/// The flow of the main method: the multipole tree everywhere, and in the neck of each peanut the
/// fine solution, rebuilt when a point falls there.
class CompressedField final : public Field {
 public:
  CompressedField(std::shared_ptr<const Geometry> geometry, std::shared_ptr<const Loading> loading,
                  Solved solved)
      : Field(std::move(geometry), std::move(loading), std::move(solved.outcome)),
        state_(std::move(solved.state)),
        level_(solved.level) {}

 private:
  [[nodiscard]] Sampler sampler(bool with_pressure) const override;

  State state_;
  int level_;
};

}  // namespace peanut::stokes
