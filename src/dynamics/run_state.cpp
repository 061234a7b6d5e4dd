// The layout of a history belongs to the checkpoint's format; see docs/files.md.
#include "dynamics/run_state.hpp"

#include <algorithm>

#include "runtime/digest.hpp"

namespace peanut::dynamics {
namespace {

// The history begins with the digests of the frame and of its rates.
constexpr std::size_t digests = 2;

/// Cut to what a double holds.
double digest_of(std::initializer_list<std::span<const double>> parts) {
  Digest digest;
  for (const std::span<const double> part : parts) {
    for (const double value : part) {
      // A file loses the sign of zero.
      const auto bytes = std::bit_cast<std::array<char, sizeof value>>(value + 0.0);
      digest.add({bytes.data(), bytes.size()});
    }
  }
  return static_cast<double>(digest.hash >> 12U);
}

double digest_of(const Moment& frame, std::span<const double> history) {
  return digest_of({std::array{frame.time}, frame.places.values, history.subspan(1)});
}

/// Calls number(value) for each number of a state, in the order of the history. It may change them.
/// All coordinates are `like` these.
template <class Number>
void for_each_number(RunState& state, const Coordinates& like, const Number& number) {
  const auto converted = [&]<class Kind>(Kind& value) {
    auto real = static_cast<double>(value);
    number(real);
    value = static_cast<Kind>(real);
  };
  const auto count = [&](auto& items) {
    std::size_t size = items.size();
    converted(size);
    items.resize(size);
  };
  const auto coordinates = [&](Coordinates& one) {
    if (one.empty()) one = like.zeros();
    std::ranges::for_each(one.values, number);
  };

  auto& [integrator, calibration, surrogate, contacts] = state;
  for (int* value : {&integrator.order, &integrator.failures, &calibration.level,
                     &calibration.solves_left, &surrogate.span, &surrogate.steps_left})
    converted(*value);
  for (double* value : {&integrator.next_step, &calibration.residual, &calibration.error})
    number(*value);
  coordinates(integrator.places);
  surrogate.offset.dimensions = like.dimensions;
  count(surrogate.offset.values);
  std::ranges::for_each(surrogate.offset.values, number);
  count(integrator.adams.times);
  std::ranges::for_each(integrator.adams.times, number);
  integrator.adams.rates.resize(integrator.adams.times.size());
  std::ranges::for_each(integrator.adams.rates, coordinates);
  count(contacts);
  for (auto& [id, status, force] : contacts) {
    std::ranges::for_each(id.particles, converted);
    std::ranges::for_each(std::span(id.direction).first(like.dimensions.position), number);
    status.closed = true;
    converted(status.stuck);
    number(status.friction_ratio);
    std::array parts{force.real(), force.imag()};
    std::ranges::for_each(parts, number);
    force = {parts[0], parts[1]};
  }
}

}  // namespace

std::vector<double> saved(RunState state, const Moment& frame, const Coordinates& rates) {
  std::vector<double> history{0, digest_of({rates.values})};
  for_each_number(state, rates, [&](double& value) { history.push_back(value); });
  history[0] = digest_of(frame, history);
  return history;
}

std::optional<RunState> restored(std::span<const double> history, const Moment& frame) {
  if (history.size() <= digests || history[0] != digest_of(frame, history)) return {};
  RunState state;
  const std::vector numbers(history.begin() + digests, history.end());
  std::size_t next = 0;
  for_each_number(state, frame.places, [&](double& value) { value = numbers.at(next++); });
  return state;
}

bool has_rates(std::span<const double> history, const Coordinates& rates) {
  return history[1] == digest_of({rates.values});
}

}  // namespace peanut::dynamics
