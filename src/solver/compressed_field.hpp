#pragma once

#include "solver/field.hpp"
#include "solver/ladder.hpp"

namespace peanut {

/// The flow of the main method: the multipole tree everywhere, and in the neck of each peanut the
/// fine solution, rebuilt when a point falls there.
class CompressedField final : public detail::Field {
 public:
  CompressedField(std::shared_ptr<detail::Setup> setup, std::shared_ptr<const Loading> loading,
                  Solved solved)
      : Field(std::move(setup), std::move(loading), std::move(solved.outcome)),
        state_(std::move(solved.state)),
        resolution_(solved.resolution) {}

 private:
  [[nodiscard]] Sampler sampler(bool with_pressure) const override;

  State state_;
  Resolution resolution_;
};

}  // namespace peanut
