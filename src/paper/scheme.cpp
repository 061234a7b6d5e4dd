#include "paper/scheme.hpp"

#include <fmt/format.h>

#include "paper/fit/tables.hpp"
#include "peanut/errors.hpp"
#include "stokes/system/system.hpp"

namespace peanut::stokes::paper {
namespace {

/// Whether the parameters call for the least-squares fit on the peanut.
bool wants_peanut_fit(const Expert& expert) {
  return expert.fine_sources != 0 || expert.ellipse_sources != 0 || expert.peanut_nodes != 0;
}

void require_fittable(const PlaneSetup& setup) {
  // One order for all disks costs the cube of the ratio in each dense fit.
  constexpr double largest_ratio = 12;
  const std::string with =
      "with the one-body and two-body methods, fine or ellipse sources, or peanut nodes";
  checked_size_ratio(setup.disks, largest_ratio, (" " + with).c_str());
  if (has_walls(setup.options.walls)) throw InputError("walls cannot be used " + with);
}

class PaperScheme final : public Scheme {
 public:
  PaperScheme(const Expert& expert, bool moving)
      : expert_(expert), panels_(moving ? std::make_unique<PanelCache>() : nullptr) {}

  [[nodiscard]] Resolution resolution(const PlaneSetup& setup) const override {
    const bool has_dense_fits = setup.options.method != Method::peanut || wants_peanut_fit(expert_);
    const bool has_one_order = has_dense_fits || expert_.coarse_sources > 0;
    if (has_dense_fits) require_fittable(setup);
    // Beyond this the probe of a fitted peanut sinks into the gap, and its waist closes.
    const double widest = 0.8 * (has_dense_fits ? setup.size_ratio : 1);
    const double gap = expert_.close_gap;
    if (gap != 0 && !(gap >= 1e-3 && gap <= widest))
      throw InputError(
          fmt::format("the close-pair gap must lie between 0.001 and {:.3g}, not {}", widest, gap));

    Resolution resolution{gap != 0 ? Closeness{gap, false}
                                   : Closeness{std::min(Closeness{}.gap, widest), !has_one_order}};
    // Measured: a small neighbour excites higher modes on a large disk by about this power.
    if (has_one_order)
      resolution.common_rate = peanut::accuracy::usual_rate * std::pow(setup.size_ratio, 0.45);
    if (wants_peanut_fit(expert_)) resolution.data_widths = Resolution::DataWidths::alike;
    if (expert_.coarse_sources > 0) resolution.data_widths = Resolution::DataWidths::never;
    return resolution;
  }

  [[nodiscard]] std::unique_ptr<const PairTables> tables(const Geometry& geometry, int width,
                                                         int level) const override {
    if (!wants_peanut_fit(expert_)) return {};
    const bool image_sources = expert_.fine_sources > 0 || expert_.ellipse_sources > 0;
    const auto or_default = [&](int given, int fallback) {
      return given > 0 ? given : image_sources ? fallback : 0;
    };
    // A small probe leaves longer arcs, on which the highest mode must still be sampled.
    const int default_nodes = 4 + static_cast<int>(width * (1.6 - 0.45 * geometry.size_ratio));
    // Measured: a fit of equal disks gains this with every eight modes.
    constexpr double digits_per_level = 1.8;
    const PairSettings settings{
        .width = width,
        .accuracy = std::max(std::pow(10.0, -digits_per_level * level), 1e-15),
        .probe_radius = geometry.size_ratio,
        .close_gap = geometry.closeness.gap,
        .peanut_nodes = expert_.peanut_nodes > 0 ? (expert_.peanut_nodes + 3) / 4 : default_nodes,
        .fine_sources = or_default(expert_.fine_sources, 6 * width),
        .ellipse_sources = or_default(expert_.ellipse_sources, 140)};
    return std::make_unique<FittedTables>(
        geometry.close.frames, settings, panels_.get(),
        [&](double fraction) { geometry.show_progress("close pairs", fraction); });
  }

  Solved solve(System& system, WarmStart& warm) const override {
    const bool is_fixed = expert_.coarse_sources > 0 || expert_.gmres_tolerance > 0;
    return is_fixed ? solve_at_one_order(system) : Scheme::solve(system, warm);
  }

 private:
  /// With one GMRES tolerance too. A higher order only measures the error.
  Solved solve_at_one_order(System& system) const {
    Ladder ladder(system);
    const LadderOptions& options = ladder.options();
    int level = checking_level(options.tolerance);
    if (expert_.coarse_sources > 0) {
      level = lowest_level;
      while (disk_width(system.loading().geometry().rates[0], level) < expert_.coarse_sources / 2)
        ++level;
    }
    ladder.solve_at(
        level, expert_.gmres_tolerance > 0 ? expert_.gmres_tolerance : 0.01 * options.tolerance,
        true);
    Solved solved = system.finish(ladder.result());

    ErrorEstimate estimate(options.tolerance, false);
    if (ladder.limit() == Limit::memory) {
      conclude(estimate, Limit::memory, options.words, solved.report);
      return solved;
    }
    system.resume(solved.state);
    ladder.iterations = 1;  // the check has a budget of its own
    ladder.solve_at(level + 1, peanut::speed::step_reduction, false);
    // The result is the lower level's, so the whole change counts, and what is still left.
    const Outcome& better = ladder.now().outcome;
    Evidence found = ladder.evidence(ladder.entry(), system.change(solved.outcome, better) *
                                                         (1 + peanut::accuracy::unresolved_share));
    found.boundary_error = options.field_counts ? ladder.entry().peak : 0;
    if (expert_.coarse_sources > 0) found.level_error = 0;
    system.add_data_error(solved.state.unknowns.layout(), better, found);
    estimate.judge(found);
    conclude(estimate, Limit::fixed_order, options.words, solved.report);
    return solved;
  }

  Expert expert_;
  std::unique_ptr<PanelCache> panels_;
};

}  // namespace

bool is_chosen(const Options& options) {
  const Expert& expert = options.expert;
  return options.method != Method::peanut || wants_peanut_fit(expert) ||
         expert.coarse_sources != 0 || expert.close_gap != 0 || expert.gmres_tolerance != 0;
}

std::shared_ptr<const Scheme> scheme_for(const Options& options, bool moving) {
  if (!is_chosen(options)) return std::make_shared<Scheme>();
  const Expert& expert = options.expert;
  require_count("the number of coarse sources", expert.coarse_sources, 24, 600);
  require_count("the number of fine sources", expert.fine_sources, 24, 2000);
  require_count("the number of ellipse sources", expert.ellipse_sources, 4, 2000);
  require_count("the number of peanut nodes", expert.peanut_nodes, 32, 10000);
  if (expert.gmres_tolerance != 0 &&
      !(expert.gmres_tolerance >= 1e-15 && expert.gmres_tolerance < 1)) {
    throw InputError(fmt::format("the GMRES tolerance must lie between 1e-15 and 1, not {}",
                                 expert.gmres_tolerance));
  }
  return std::make_shared<PaperScheme>(expert, moving);
}

}  // namespace peanut::stokes::paper
