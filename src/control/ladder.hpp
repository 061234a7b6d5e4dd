// Solves at rising orders, each from the one before, until their change bounds the error. The low
// orders do most of the iterations cheaply, and the last is the check.
#pragma once

#include <algorithm>
#include <utility>

#include "control/error_estimate.hpp"
#include "control/memory_budget.hpp"
#include "control/schedule.hpp"
#include "control/shortfall.hpp"
#include "numerics/gmres.hpp"
#include "peanut/options.hpp"
#include "runtime/memory.hpp"

namespace peanut {

/// What a ladder must know of its problem.
struct Ascent {
  double tolerance;
  std::size_t disks;
  bool has_network;
  bool has_slow_modes;
  /// Whether the field between the disks is promised too.
  bool field_counts;
  Progress progress;
};

/// `Physics` holds a solution, and has:
///   Outcome                   the results that the tolerance bounds
///   enter(level)              takes the solution to a level
///   measure(product)          finds its residual, and returns its Outcome
///   anticipated()             the part of that Outcome which the residual only foretells
///   system()                  with residual_norm(), residual_peak() and vector_size()
///   improve(approximation, options)   one GMRES cycle on that residual
///   change(rough, better)     between two Outcomes, in the measure of the tolerance
///   scale(outcome), lone_scale()      the largest value on a surface, and that of lone disks
///   add_doubts(outcome, evidence)     the errors that no change between levels shows
///   working_bytes(level)
template <class Physics>
class Ladder {
 public:
  /// What one product tells of the solution.
  struct Reading {
    typename Physics::Outcome outcome;
    double residual = 0;
    /// The largest residual on any surface, over the scale.
    double peak = 0;
    double anticipated = 0;
  };

  Ladder(Physics& physics, Ascent ascent) : physics_(&physics), ascent_(std::move(ascent)) {}

  /// The first level of a solve with no experience.
  void begin(const schedule::Start& start) {
    // Slow modes magnify the error of a rough product, and only the network removes them.
    if (ascent_.has_network) product_ = start.product;
    // This residual is only a right-hand side for inexact products.
    enter(start.level, product_);
    descend(reduction_for(start.reduction) * now_.residual);
  }

  /// Iterates as far as an earlier solve needed to. The target follows the scale, which only the
  /// solution tells.
  bool repeat(Product product, int level, double residual) {
    if (ascent_.has_network) product_ = product;
    enter(level, Product::exact);
    if (product_ == Product::rough && residual * scale() < 3e-3 * now_.residual)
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
    const double tolerance = ascent_.tolerance;
    Verdict verdict = Verdict::climb;
    for (const int first = level_; verdict == Verdict::climb && limit() == Limit::none;) {
      const bool is_judged = is_read_ || level_ == first;
      const Reading before = std::move(entry_);
      const double reckoned = reckoned_;
      enter(level_ + 1, Product::exact);
      const double found = physics_->change(before.outcome, now_.outcome);
      // Two readings can agree by chance more closely than the first one's anticipation is good.
      const double changed = found + schedule::anticipation_error * before.anticipated;
      if (!is_judged) verdict = estimate.judge(evidence(before, changed));
      if (verdict != Verdict::climb) break;
      product_ = schedule::product_after(product_, {before.residual, reckoned, now_.residual});
      // The error follows the residual, by the factor that the level below has shown.
      const double expected = now_.residual == 0 ? 0 : found * now_.residual / before.residual;
      const double worst = std::max(expected, boundary_excess());
      descend(reduction_for(cold ? schedule::foreseen_reduction(worst, tolerance, ascent_.disks,
                                                                !fits(level_ + 2))
                                 : schedule::check_reduction(ascent_.disks)) *
              now_.residual);
      const bool hopeful =
          (!cold || schedule::may_be_last(expected, entry_.anticipated, tolerance)) &&
          (!ascent_.field_counts || boundary_holds(unresolved_share * entry_.peak, tolerance));
      if (hopeful || limit() != Limit::none) read_exactly();
      if (!is_read_) continue;
      if (schedule::was_too_rough(entry_.residual, now_.residual, now_.peak))
        product_ = Product::exact;
      // What the entry anticipated is error of the level below too, and no change shows it.
      const double gained = physics_->change(entry_.outcome, now_.outcome) + entry_.anticipated;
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
    const double peak = earlier.peak * std::min(1.0, scale() / physics_->lone_scale());
    Evidence result{
        .change = found,
        .left = left,
        .enough = schedule::check_reduction(ascent_.disks),
        .residual = earlier.residual,
        .boundary_error = ascent_.field_counts ? now_.peak + unresolved_share * entry_.peak : 0,
        .at_rounding = is_rounding(peak, stuck_ ? 0 : left),
        .stuck = stuck_};
    physics_->add_doubts(now_.outcome, result);
    return result;
  }

  /// What forbids the next level.
  [[nodiscard]] Limit limit() const {
    if (!fits(level_ + 1)) return Limit::memory;
    if (is_spent()) return Limit::iterations;
    return level_ < highest_level ? Limit::none : Limit::highest_level;
  }

  [[nodiscard]] int level() const { return level_; }
  /// The first reading at this level, and the last.
  [[nodiscard]] const Reading& entry() const { return entry_; }
  [[nodiscard]] const Reading& now() const { return now_; }
  [[nodiscard]] double scale() const { return physics_->scale(now_.outcome); }

  /// The products so far, which count against a budget.
  int iterations = 0;

 private:
  void enter(int level, Product product) {
    physics_->enter(level_ = level);
    read(product);
    entry_ = now_;
    is_read_ = product == Product::exact;
  }

  void read(Product product) {
    now_.outcome = physics_->measure(product);
    now_.anticipated = physics_->anticipated();
    now_.residual = reckoned_ = physics_->system().residual_norm();
    const double peak = physics_->system().residual_peak();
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
      const double wanted =
          std::max(target / before, in_one_cycle ? 0 : schedule::deepest_reduction);
      const GmresResult cycle = physics_->improve(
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
    const std::size_t size = physics_->system().vector_size();
    const int bytes = schedule::basis_bytes(reduction, size);
    const double digits = 1 - std::log10(ascent_.tolerance);
    const int length = std::min(
        budget_.cycle_length(physics_->working_bytes(level_), static_cast<double>(size) * bytes),
        most_iterations() - iterations);
    return {reduction, length, bytes,
            [this, digits, watch = schedule::Watch(ascent_.has_network)](int /*iteration*/,
                                                                         double reached) mutable {
              if (ascent_.progress)
                ascent_.progress("solve", std::min(0.99, -std::log10(reduced_ * reached) / digits));
              return watch.gains(reached);
            }};
  }

  /// The boundary residual, if it is promised and not yet met.
  [[nodiscard]] double boundary_excess() const {
    return ascent_.field_counts && !boundary_holds(now_.peak, ascent_.tolerance) ? now_.peak : 0;
  }
  [[nodiscard]] double reduction_for(double usual) const {
    return !ascent_.has_network && ascent_.has_slow_modes
               ? std::min(usual, schedule::unaided_reduction)
               : usual;
  }
  [[nodiscard]] bool fits(int level) const {
    return budget_.allows(physics_->working_bytes(level));
  }
  [[nodiscard]] int most_iterations() const {
    return schedule::most_iterations(ascent_.has_network, ascent_.tolerance);
  }
  [[nodiscard]] bool is_spent() const { return iterations >= most_iterations(); }

  Physics* physics_;
  Ascent ascent_;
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
