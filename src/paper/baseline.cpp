#include "paper/baseline.hpp"

#include <fmt/format.h>

#include "numerics/dense.hpp"
#include "numerics/gmres.hpp"
#include "paper/fit/image_sources.hpp"
#include "paper/source_fit.hpp"
#include "peanut/errors.hpp"
#include "runtime/memory.hpp"
#include "stokes/system/system.hpp"

namespace peanut::stokes::paper {
namespace {

constexpr int longest_run = 4000;
constexpr double least_damping = 1e-11;

/// A disk's fit gets rough Krylov vectors, and rounds them to about 1e-16 over its damping.
/// Lubrication amplifies that noise, most where the velocities are given, so narrow gaps need more.
double one_body_damping(double gap, bool any_held) {
  return std::min(1e-6, (any_held ? 1e-9 : least_damping) / std::pow(gap, 1.5));
}

void append(std::vector<Complex>& list, const std::vector<Complex>& more, Complex factor = 1) {
  for (const Complex value : more) list.push_back(factor * value);
}

void append(DiskSources& sources, const DiskSources& more) {
  append(sources.positions, more.positions);
  append(sources.strengths, more.strengths);
  sources.central_torque += more.central_torque;
}

/// The sources that a vector of unknowns stands for, with each disk's rigid motion.
struct Expansion {
  std::vector<DiskSources> own;
  std::vector<DiskSources> corrections;
  std::vector<DiskSources> all;
  std::vector<RigidMotion> own_motions;
  std::vector<RigidMotion> correction_motions;
  Complex uniform_flow;
};

class PointField final : public Field {
 public:
  PointField(std::shared_ptr<const Geometry> geometry, std::shared_ptr<const Loading> loading,
             Outcome outcome, Expansion expansion)
      : Field(std::move(geometry), std::move(loading), std::move(outcome)),
        expansion_(std::move(expansion)) {}

 private:
  [[nodiscard]] Sampler sampler(bool /*with_pressure*/) const override {
    return [this](std::span<const Complex> points) {
      std::vector<FlowSample> samples(points.size());
      parallel_chunks(points.size(), 256, [&](std::size_t begin, std::size_t end) {
        Targets targets(points.subspan(begin, end - begin));
        for (Index disk = 0; disk < expansion_.all.size(); ++disk) {
          expansion_.all[disk].add_to(targets, geometry().tree()[disk].center);
        }
        for (std::size_t k = begin; k < end; ++k) {
          samples[k] = {targets[k - begin].velocity + expansion_.uniform_flow,
                        targets[k - begin].slope};
        }
      });
      return samples;
    };
  }

  Expansion expansion_;
};

/// The unknowns are each disk's own velocity at its nodes, and last the flow at infinity. Only the
/// part that the disk's sources can give has any effect, so GMRES keeps just its coordinates.
class Baseline {
 public:
  Baseline(const Geometry& geometry, const Loading& loading)
      : geometry_(&geometry),
        loading_(&loading),
        two_body_(geometry.options.method == Method::two_body),
        sum_(geometry),
        disk_fits_(geometry_->size()),
        pair_fits_(two_body_ ? geometry_->close.frames.size() : 0) {
    const Expert& expert = geometry.options.expert;
    const int level = checking_level(geometry.options.tolerance);
    coarse_ = expert.coarse_sources > 0 ? expert.coarse_sources
                                        : 2 * disk_width(geometry_->rates[0], level + 2);
    fine_ = expert.fine_sources > 0 ? expert.fine_sources : 2 * coarse_;
    double narrowest = 0.1;
    for (const PairFrame& pair : geometry_->close.frames)
      narrowest = std::min(narrowest, pair.gap());
    ellipse_ = expert.ellipse_sources > 0
                   ? expert.ellipse_sources
                   : static_cast<int>(std::min(320.0, 28 / std::pow(narrowest, 0.25)));
    const double fit_bytes = 24 * (4.0 * fine_ + 24.0 * ellipse_) * (4.0 * fine_ + 2.0 * ellipse_);
    require_memory(
        fit_bytes * static_cast<double>(geometry_->close.frames.size() + 1 + disk_fits_.size()),
        "this baseline method");
    build(disk_fits_, two_body_ ? least_damping : one_body_damping(narrowest, loading.any_held),
          [&](std::size_t disk) {
            SourceGrid grid = ring(disk, two_body_ ? coarse_ : fine_);
            if (!two_body_) {
              geometry_->close.for_each_of(
                  disk, [&](std::size_t k, int side) { add_images(grid, k, side); });
            }
            return std::vector{grid};
          });
    build(pair_fits_, least_damping, [&](std::size_t k) {
      const PairFrame& pair = geometry_->close.frames[k];
      std::vector grids{ring(pair.disk(0), fine_), ring(pair.disk(1), fine_)};
      grids[1].center = pair.offset(0);
      for (int side = 0; side < 2; ++side) add_images(grids[side], k, side);
      return grids;
    });
    starts_.push_back(0);
    for (const auto& fit : disk_fits_) starts_.push_back(starts_.back() + fit->coordinate_count());
  }

  [[nodiscard]] std::size_t node_count() const {
    std::size_t count = 0;
    for (const auto& fit : disk_fits_) count += fit->grid(0).nodes.size();
    return count;
  }
  [[nodiscard]] std::size_t vector_size() const { return starts_.back() + lane_block; }
  [[nodiscard]] Complex flow_at_infinity(std::span<const double> unknowns) const {
    return {unknowns[starts_.back()], unknowns[starts_.back() + 1]};
  }

  [[nodiscard]] Expansion expand(std::span<const double> unknowns, bool with_loads) const {
    const std::size_t disks = disk_fits_.size();
    Expansion e{std::vector<DiskSources>(disks),
                std::vector<DiskSources>(disks),
                {},
                std::vector<RigidMotion>(disks),
                std::vector<RigidMotion>(disks),
                flow_at_infinity(unknowns)};
    parallel_for(disks, 1, [&](std::size_t disk) {
      auto parts = disk_fits_[disk]->solve(
          unknowns.subspan(starts_[disk], starts_[disk + 1] - starts_[disk]));
      e.own[disk] = std::move(parts[0].sources);
      e.own_motions[disk] = parts[0].motion;
    });
    std::vector<std::vector<SourceFit::Part>> corrections(pair_fits_.size());
    parallel_for(pair_fits_.size(), 1, [&](std::size_t k) {
      const PairFrame& pair = geometry_->close.frames[k];
      std::vector<Complex> wanted;
      for (int side = 0; side < 2; ++side) {
        const std::vector<Complex>& nodes = pair_fits_[k]->grid(side).nodes;
        Targets targets(nodes);
        e.own[pair.disk(1 - side)].add_to(targets, pair.offset(side));
        for (std::size_t n = 0; n < nodes.size(); ++n) wanted.push_back(-targets[n].velocity);
      }
      corrections[k] = pair_fits_[k]->solve(pair_fits_[k]->project(wanted));
    });
    e.all = e.own;
    for (std::size_t disk = 0; disk < disks; ++disk) {
      const RigidLoad load = with_loads ? loading_->loads[disk] : RigidLoad{};
      e.corrections[disk] = {{0}, {load.linear / (8 * pi)}, load.angular};
      if (two_body_) {
        geometry_->close.for_each_of(disk, [&](std::size_t k, int side) {
          append(e.corrections[disk], corrections[k][side].sources);
          e.correction_motions[disk] += corrections[k][side].motion;
        });
      }
      append(e.all[disk], e.corrections[disk]);
      e.uniform_flow += geometry_->log_length / (4 * pi) * e.all[disk].load().linear;
    }
    return e;
  }

  void apply(std::span<const double> unknowns, bool with_loads, std::span<double> product) {
    const Expansion e = expand(unknowns, with_loads);
    sum_.prepare(e.all);
    std::ranges::copy(unknowns.first(starts_.back()), product.begin());
    std::ranges::fill(product.subspan(starts_.back()), 0);
    parallel_for(disk_fits_.size(), 1, [&](std::size_t disk) {
      const std::vector<Complex>& nodes = disk_fits_[disk]->grid(0).nodes;
      Targets targets(nodes);
      e.corrections[disk].add_to(targets, 0);
      std::vector<Complex> velocities = sum_.from_others(e.all, static_cast<Index>(disk), nodes);
      for (std::size_t n = 0; n < nodes.size(); ++n) {
        velocities[n] += targets[n].velocity + e.uniform_flow -
                         move_motion(e.correction_motions[disk], nodes[n]).linear;
      }
      add_velocities(disk, velocities, product);
    });
    if (!loading_->problem.net_force) return;
    for (const DiskSources& sources : e.all) add_net_force(sources.load().linear, product);
  }

  /// What the unknowns must give, beyond what the loads give alone.
  void fill_right_side(std::span<double> values) {
    apply(std::vector<double>(values.size()), true, values);
    for (double& value : values) value = -value;
    for (Index disk = 0; disk < disk_fits_.size(); ++disk) {
      std::vector<double> angles;
      for (const Complex node : disk_fits_[disk]->grid(0).nodes) angles.push_back(std::arg(node));
      add_velocities(disk, loading_->surface_values(disk, angles), values);
    }
    const Complex net_force = to_complex(loading_->problem.net_force.value_or(Vec2{}));
    add_net_force(net_force / geometry_->options.viscosity, values);
  }

 private:
  void add_velocities(std::size_t disk, std::span<const Complex> velocities,
                      std::span<double> equations) const {
    const std::vector<double> coordinates = disk_fits_[disk]->project(velocities);
    add_scaled(1, coordinates.data(), &equations[starts_[disk]], coordinates.size());
  }

  void add_net_force(Complex force, std::span<double> equations) const {
    equations[starts_.back()] += force.real();
    equations[starts_.back() + 1] += force.imag();
  }

  template <class Grids>
  void build(std::vector<std::unique_ptr<SourceFit>>& fits, double damping,
             const Grids& grids_of) const {
    const std::size_t round = std::size_t{4} * team_size();
    for (std::size_t done = 0; done < fits.size(); done += round) {
      geometry_->show_progress("factor",
                               static_cast<double>(done) / static_cast<double>(fits.size()));
      parallel_for(std::min(round, fits.size() - done), 1, [&](std::size_t k) {
        fits[done + k] = std::make_unique<SourceFit>(grids_of(done + k), damping);
      });
    }
  }

  [[nodiscard]] SourceGrid ring(std::size_t disk, int count) const {
    SourceGrid grid{0, !loading_->held[disk], {}, {}};
    append(grid.sources, ring_sources(count), geometry_->radius(disk));
    append(grid.nodes, uniform_nodes(ring_node_count(count)), geometry_->radius(disk));
    return grid;
  }

  void add_images(SourceGrid& grid, std::size_t k, int side) const {
    const PairFrame& pair = geometry_->close.frames[k];
    const Complex turn = geometry_->radius(pair.disk(side)) * pair.axis(side);
    append(grid.sources, ellipse_sources(pair.shape(), side, ellipse_, fine_), turn);
    append(grid.nodes, crowded_nodes(5 * ellipse_), turn);
  }

  const Geometry* geometry_;
  const Loading* loading_;
  bool two_body_;
  int coarse_ = 0;
  int fine_ = 0;
  int ellipse_ = 0;
  StokesletSum sum_;
  std::vector<std::unique_ptr<SourceFit>> disk_fits_;
  std::vector<std::unique_ptr<SourceFit>> pair_fits_;
  std::vector<std::size_t> starts_;
};

void check_against_main_method(const Field& field, const Problem& problem, Report& report) {
  const double tolerance = field.geometry().options.tolerance;
  Options options = field.geometry().options;
  options.method = Method::peanut;
  options.expert = {};
  options.network = Network::automatic;
  options.tolerance = std::max(1e-10, tolerance / 10);
  const Setup main(field.geometry().disks, options);
  const Loading loading(main, problem);
  WarmStart cold;
  const Solved check = System(main, loading, {options.tolerance}).solve(cold);
  report.error_estimate =
      check.report.error_estimate + difference(loading, field.outcome(), check.outcome);
  const double residual = largest_size(field.boundary_residuals());
  if (!(report.error_estimate <= tolerance && boundary_holds(residual, tolerance))) {
    report.notes.push_back(
        fmt::format("The results differ by {:.1e} from those of the main method, and the flow "
                    "misses the surfaces by {:.1e}.",
                    report.error_estimate, residual));
  }
  if (!boundary_holds(residual, tolerance))
    report.error_estimate = std::max(report.error_estimate, residual);
  report.converged = report.error_estimate <= tolerance;
}

std::shared_ptr<const Field> solve_unchecked(const std::shared_ptr<const Geometry>& geometry,
                                             const Problem& problem, Report& report) {
  const auto loading = std::make_shared<const Loading>(*geometry, problem);
  const Options& options = geometry->options;
  if (!loading->bodies.empty())
    throw InputError("rigid bodies cannot be used with the one-body and two-body methods");
  if (options.box) throw InputError("the one-body and two-body baselines have no periodic cell");
  const Stopwatch clock;
  Baseline baseline(*geometry, *loading);
  report.setup_seconds = clock.seconds();

  Matrix vector(1, baseline.vector_size());
  baseline.fill_right_side(vector.flat());
  const double reduction = options.expert.gmres_tolerance > 0 ? options.expert.gmres_tolerance
                                                              : 1e-3 * options.tolerance;
  const double affordable = 0.3 * memory_limit() / static_cast<double>(vector.bytes());
  report.iterations =
      gmres([&](std::span<double> x) { baseline.apply(std::vector(x.begin(), x.end()), false, x); },
            vector.flat(),
            {reduction, static_cast<int>(std::min<double>(longest_run, affordable)), sizeof(double),
             [&](int /*iteration*/, double reached) {
               geometry->show_progress("solve",
                                       std::min(1.0, std::log(reached) / std::log(reduction)));
               return true;
             }})
          .iterations;
  report.unknowns = 2 * baseline.node_count();
  report.close_pairs = geometry->close.frames.size();

  Expansion expansion = baseline.expand(vector.flat(), true);
  Outcome outcome{{}, loading->loads, {}, baseline.flow_at_infinity(vector.flat())};
  for (std::size_t disk = 0; disk < expansion.all.size(); ++disk) {
    outcome.motions.push_back(expansion.own_motions[disk] + expansion.correction_motions[disk]);
    if (loading->held[disk]) outcome.loads[disk] = expansion.all[disk].load();
    outcome.stresslets.push_back(expansion.all[disk].stresslet());
  }
  report.solve_seconds = clock.seconds() - report.setup_seconds;
  return std::make_shared<PointField>(geometry, loading, std::move(outcome), std::move(expansion));
}

}  // namespace

std::shared_ptr<const Field> solve_baseline(const std::shared_ptr<const Geometry>& geometry,
                                            const Problem& problem, Report& report) {
  auto field = solve_unchecked(geometry, problem, report);
  check_against_main_method(*field, problem, report);
  return field;
}

}  // namespace peanut::stokes::paper
