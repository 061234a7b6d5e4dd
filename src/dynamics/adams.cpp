#include "dynamics/adams.hpp"

#include <span>

#include "numerics/quadrature.hpp"
#include "runtime/once.hpp"

namespace peanut::dynamics {
namespace {

/// The polynomial that is 1 at times[node] and 0 at the other times.
double lagrange(std::span<const double> times, std::size_t node, double time) {
  double value = 1;
  for (std::size_t k = 0; k < times.size(); ++k) {
    if (k != node) value *= (time - times[k]) / (times[node] - times[k]);
  }
  return value;
}

/// Its integral from times[0] to `end`.
double integral(std::vector<double> times, std::size_t node, double end) {
  const Quadrature& rule = made_once([] { return gauss_legendre(Adams::highest_order / 2 + 1); });
  // Late in a run, the nodes of a short step would lose their digits.
  const double start = times[0];
  for (double& time : times) time -= start;
  double sum = 0;
  for (std::size_t k = 0; k < rule.nodes.size(); ++k)
    sum += rule.weights[k] * lagrange(times, node, rule.nodes[k] * (end - start));
  return sum * (end - start);
}

}  // namespace

void Adams::add(double time, Coordinates rate, double nearest) {
  if (count() > 1 && time - times[0] < nearest) {
    times[0] = time;
    rates[0] = std::move(rate);
    return;
  }
  times.insert(times.begin(), time);
  rates.insert(rates.begin(), std::move(rate));
  if (count() <= highest_order) return;
  times.pop_back();
  rates.pop_back();
}

Coordinates Adams::rate_at(double time, int order) const {
  Coordinates sum = rates[0].zeros();
  for (int k = 0; k < order; ++k)
    sum.add(rates[k], lagrange(std::span(times).first(order), k, time));
  return sum;
}

Coordinates Adams::change_until(double time, int order) const {
  Coordinates sum = rates[0].zeros();
  for (int k = 0; k < order; ++k)
    sum.add(rates[k], integral({times.begin(), times.begin() + order}, k, time));
  return sum;
}

Coordinates Adams::correction(double time, const Coordinates& rate, int order) const {
  Coordinates result = rate.zeros();
  if (time == times[0]) return result;
  std::vector<double> with_new(times.begin(), times.begin() + order);
  with_new.push_back(time);
  const double weight = integral(with_new, order, time);
  result.add(rate, weight);
  result.add(rate_at(time, order), -weight);
  return result;
}

}  // namespace peanut::dynamics
