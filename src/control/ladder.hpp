// Solves at rising orders, each from the one before, until their change bounds the error. The low
// orders do most of the iterations cheaply, and the last is the check.
#pragma once

#include <algorithm>
#include <utility>

#include "control/memory_budget.hpp"
#include "control/physics.hpp"
#include "control/tuning.hpp"
#include "runtime/memory.hpp"

namespace peanut {

/// Where a ladder has ended.
template <class Outcome>
struct Climb {
  Outcome outcome;
  int level;
  /// It has no estimate, and is not converged, until it is concluded.
  Report report;
  /// Whether a warm solve has reached the residual of its warm start.
  bool is_on_target = false;
};

template <Physics System>
class Ladder {
 public:
  /// What one product tells of the solution.
  struct Reading {
    typename System::Outcome outcome;
    double residual = 0;
    /// The largest residual on any surface, over the scale.
    double peak = 0;
    double defect = 0;
  };

  explicit Ladder(System& system) : system_(&system), options_(system.ladder_options()) {}

  /// The first level of a cold solve.
  void begin() {
    const schedule::Start& start = options_.start;
    // Slow modes magnify the error of a rough product, and only the network removes them.
    if (options_.has_network) product_ = start.product;
    // This residual is only a right-hand side for inexact products.
    enter(start.level, product_);
    descend(reduction_for(start.reduction) * now_.residual);
  }

  /// Iterates as far as an earlier solve needed to. The target follows the scale, which only the
  /// solution tells.
  bool repeat(int level, double residual) {
    if (options_.has_network) product_ = options_.start.product;
    enter(level, Product::exact);
    if (product_ == Product::rough &&
        residual * scale() < speed::deepest_rough_reduction * now_.residual)
      product_ = Product::fine;
    while (schedule::wants_cycle(now_.residual, residual * scale())) {
      const double before = now_.residual;
      descend(residual * scale());
      read_exactly();
      if (!schedule::has_gained(now_.residual, before)) return false;
    }
    return true;
  }

  /// Each level finds the error that the one below has left, until that is small enough. Returns
  /// what cut that short.
  Limit confirm(ErrorEstimate& estimate, bool cold) {
    const double tolerance = options_.tolerance;
    Verdict verdict = Verdict::climb;
    for (const int first = level_; verdict == Verdict::climb && limit() == Limit::none;) {
      const bool is_judged = is_read_ || level_ == first;
      const Reading before = std::move(entry_);
      const double reckoned = reckoned_;
      enter(level_ + 1, Product::exact);
      const double found = system_->change(before.outcome, now_.outcome);
      // Two readings can agree by chance more closely than the first's defect correction is good.
      const double changed = found + accuracy::defect_error * before.defect;
      if (!is_judged) verdict = estimate.judge(evidence(before, changed));
      if (verdict != Verdict::climb) break;
      product_ = schedule::product_after(product_, {before.residual, reckoned, now_.residual});
      // The error follows the residual, by the factor that the level below has shown.
      const double expected = now_.residual == 0 ? 0 : found * now_.residual / before.residual;
      const double worst = std::max(expected, boundary_excess());
      descend(reduction_for(cold ? schedule::planned_reduction(worst, tolerance, options_.particles,
                                                               !fits(level_ + 2))
                                 : schedule::check_reduction(options_.particles)) *
              now_.residual);
      const bool hopeful = (!cold || schedule::may_be_last(expected, entry_.defect, tolerance)) &&
                           (!options_.field_counts ||
                            boundary_holds(accuracy::unresolved_share * entry_.peak, tolerance));
      if (hopeful || limit() != Limit::none) read_exactly();
      if (!is_read_) continue;
      if (schedule::was_too_rough(entry_.residual, now_.residual, now_.peak))
        product_ = Product::exact;
      // The entry's defect correction is error of the level below too, and no change shows it.
      const double gained = system_->change(entry_.outcome, now_.outcome) + entry_.defect;
      verdict = estimate.judge(evidence(entry_, gained));
    }
    read_exactly();
    return verdict == Verdict::climb ? limit() : Limit::none;
  }

  /// Enters a level, and reduces its residual by a factor with exact products.
  void solve_at(int level, double reduction, bool in_one_cycle) {
    enter(level, Product::exact);
    descend((in_one_cycle ? reduction : reduction_for(reduction)) * now_.residual, in_one_cycle);
    read_exactly();
  }

  /// Of the present reading, whose results differ by `found` from an earlier one's.
  [[nodiscard]] Evidence evidence(const Reading& earlier, double found) const {
    const double left = earlier.residual == 0 ? 0 : now_.residual / earlier.residual;
    const double peak = earlier.peak * std::min(1.0, scale() / system_->lone_scale());
    Evidence result{.change = found,
                    .left = left,
                    .enough = schedule::check_reduction(options_.particles),
                    .residual = earlier.residual,
                    .boundary_error = options_.field_counts
                                          ? now_.peak + accuracy::unresolved_share * entry_.peak
                                          : 0,
                    .at_rounding = is_rounding(peak, stuck_ ? 0 : left),
                    .stuck = stuck_};
    system_->add_unseen_errors(now_.outcome, result);
    return result;
  }

  /// What forbids the next level.
  [[nodiscard]] Limit limit() const {
    if (!fits(level_ + 1)) return Limit::memory;
    if (is_spent()) return Limit::iterations;
    return level_ < highest_level ? Limit::none : Limit::highest_level;
  }

  [[nodiscard]] Climb<typename System::Outcome> result() const {
    Report report = system_->report();
    report.iterations = iterations;
    report.error_estimate = unknown_error;
    return {now_.outcome, level_, std::move(report)};
  }

  [[nodiscard]] const LadderOptions& options() const { return options_; }
  [[nodiscard]] int level() const { return level_; }
  /// The first reading at this level, and the last.
  [[nodiscard]] const Reading& entry() const { return entry_; }
  [[nodiscard]] const Reading& now() const { return now_; }
  [[nodiscard]] double scale() const { return system_->scale(now_.outcome); }

  /// The products so far, which count against a budget.
  int iterations = 0;

 private:
  void enter(int level, Product product) {
    system_->enter(level_ = level);
    read(product);
    entry_ = now_;
    is_read_ = product == Product::exact;
  }

  void read(Product product) {
    now_.outcome = system_->measure(product);
    now_.defect = system_->defect();
    now_.residual = reckoned_ = norm(system_->residual());
    const double peak = system_->residual_peak();
    now_.peak = peak == 0 ? 0 : peak / scale();
    ++iterations;
    is_read_ = true;
  }

  void read_exactly() {
    if (!is_read_) read(Product::exact);
  }

  /// Iterates until the residual is reckoned to be at `target`, or ceases to fall.
  void descend(double target, bool in_one_cycle = false) {
    stuck_ = false;
    while (schedule::wants_cycle(now_.residual, target) && !(stuck_ = is_spent())) {
      const double before = now_.residual;
      const double wanted = std::max(target / before, in_one_cycle ? 0 : speed::deepest_reduction);
      const GmresResult cycle = system_->improve(
          {product_, product_ == Product::exact ? Arithmetic::full : Arithmetic::single},
          cycle_options(wanted));
      iterations += cycle.iterations;
      reduced_ *= std::max(cycle.reduction, 1e-16);
      const double reckoned = reckoned_ = cycle.reduction * before;
      is_read_ = false;
      if (!schedule::wants_cycle(reckoned, target)) return;
      read(Product::exact);
      const Product used = std::exchange(
          product_, schedule::product_after(product_, {before, reckoned, now_.residual}));
      stuck_ = cycle.given_up || (product_ == used && !schedule::has_gained(now_.residual, before));
      if (stuck_) return;
    }
  }

  [[nodiscard]] GmresOptions cycle_options(double reduction) const {
    const std::size_t size = system_->residual().size();
    const int bytes = schedule::basis_bytes(reduction, size);
    const double digits = 1 - std::log10(options_.tolerance);
    const int length = std::min(
        budget_.cycle_length(system_->working_bytes(level_), static_cast<double>(size) * bytes),
        most_iterations() - iterations);
    return {reduction, length, bytes,
            [this, digits, watch = schedule::StagnationWatch(options_.has_network)](
                int /*iteration*/, double reached) mutable {
              if (options_.progress)
                options_.progress("solve",
                                  std::min(0.99, -std::log10(reduced_ * reached) / digits));
              return watch.gains(reached);
            }};
  }

  /// The boundary residual, if it is promised and not yet met.
  [[nodiscard]] double boundary_excess() const {
    return options_.field_counts && !boundary_holds(now_.peak, options_.tolerance) ? now_.peak : 0;
  }
  [[nodiscard]] double reduction_for(double usual) const {
    return !options_.has_network && options_.has_slow_modes
               ? std::min(usual, accuracy::unaided_reduction)
               : usual;
  }
  [[nodiscard]] bool fits(int level) const { return budget_.allows(system_->working_bytes(level)); }
  [[nodiscard]] int most_iterations() const {
    return schedule::most_iterations(options_.has_network, options_.tolerance);
  }
  [[nodiscard]] bool is_spent() const { return iterations >= most_iterations(); }

  System* system_;
  LadderOptions options_;
  MemoryBudget budget_{memory_limit()};
  int level_ = 0;
  Product product_ = Product::exact;
  Reading entry_;
  Reading now_;
  /// Whether the last is exact, and of the present solution.
  bool is_read_ = false;
  bool stuck_ = false;
  /// The residual that the last cycle believed it had left.
  double reckoned_ = 0;
  /// By all cycles together, for the progress bar.
  double reduced_ = 1;
};

}  // namespace peanut
