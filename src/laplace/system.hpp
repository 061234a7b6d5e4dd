#pragma once

#include "control/physics.hpp"
#include "laplace/loading.hpp"
#include "laplace/operator.hpp"

namespace peanut::laplace {

/// Below this, Outcome::log_capacity is rounding.
inline constexpr double singular_log_capacity = 1e-12;

inline constexpr FieldWords potential_words{"potential", "voltage"};

/// The results in the order of the tree, over the scale of the loading.
struct Outcome {
  /// Of the disturbance.
  std::vector<double> voltages;
  std::vector<double> charges;
  double constant = 0;
  /// Of each channel in the answer.
  Both weights{};
  /// For Mix::without_constant: the logarithm of the conductors' capacity over the reference
  /// length.
  double log_capacity = 1;
  /// For Mix::fields: the mean current of each.
  std::array<Complex, channels> currents{};
};

/// A potential on its way up the ladder; see Physics.
class System {
 public:
  using Outcome = laplace::Outcome;

  /// The arguments must outlive this.
  System(const Setup& setup, const Loading& loading);

  [[nodiscard]] LadderOptions ladder_options() const;
  void enter(int level);
  Outcome measure(Product product);
  GmresResult improve(Approximation approximation, const GmresOptions& options);

  [[nodiscard]] std::span<const double> residual() const { return residual_.flat(); }
  [[nodiscard]] double residual_peak() const;
  [[nodiscard]] double change(const Outcome& rough, const Outcome& better) const;
  [[nodiscard]] double scale(const Outcome& outcome) const;
  [[nodiscard]] static double lone_scale() { return 1; }
  [[nodiscard]] static double defect() { return 0; }
  void add_unseen_errors(const Outcome& outcome, Evidence& evidence) const;
  [[nodiscard]] double working_bytes(int level) const;
  [[nodiscard]] Report report() const;

  /// The answer alone, in channel 0.
  [[nodiscard]] State mixed(const Outcome& outcome) const;

 private:
  TwoBodyOperator& operator_for(Product product);
  [[nodiscard]] State empty_state() const;
  /// Adds the misfits that a channel's problem calls for.
  void add_data(ModeRows& wanted) const;
  void clear_free_voltages(ModeRows& misfits) const;
  [[nodiscard]] Both weights_of(const Both& constants) const;

  Stopwatch clock_;
  const Setup* setup_;
  const Loading* loading_;
  std::shared_ptr<const ResistorNetwork> network_;
  double setup_seconds_ = clock_.seconds();
  int level_ = 0;
  SharedLayout layout_;
  std::array<std::optional<TwoBodyOperator>, product_kinds> operators_;
  State state_;
  ModeRows residual_;
  Both weights_{};
};

/// The potential that errors count against.
double voltage_scale(const Setup& setup, const Loading& loading, const Outcome& outcome);

}  // namespace peanut::laplace
