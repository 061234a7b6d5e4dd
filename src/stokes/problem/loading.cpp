#include "stokes/problem/loading.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "peanut/errors.hpp"
#include "runtime/interrupt.hpp"

namespace peanut::stokes {
namespace {

template <class Value>
Value entry(const std::vector<Value>& values, std::size_t index) {
  return values.empty() ? Value{} : values[index];
}

std::vector<Complex> checked_values(const std::vector<Vec2>& values, std::size_t expected,
                                    const char* function) {
  if (values.size() != expected) {
    throw InputError(fmt::format("the {} function returned {} velocities for {} points", function,
                                 values.size(), expected));
  }
  if (!std::ranges::all_of(values, is_finite)) {
    throw InputError(fmt::format("the {} function returned a value that is not finite", function));
  }
  std::vector<Complex> result(expected);
  std::ranges::transform(values, result.begin(), to_complex);
  return result;
}

}  // namespace

Loading::Loading(const Geometry& geometry, Problem given, bool are_whole)
    : problem(std::move(given)),
      held(geometry.disks.size()),
      loads(geometry.disks.size()),
      geometry_(&geometry) {
  check();
  geometry.domain->check(problem, geometry.arrangement);
  channel_drive = geometry.domain->channel_drive(geometry, problem.background);
  const ChannelDrive drive = channel_drive.value_or(ChannelDrive{});
  problem.background = geometry.domain->dragged(std::move(problem.background));
  join_bodies(are_whole);
  imposed_speed = std::abs(drive.mean_velocity);
  lone_speed = std::abs(drive.pressure_gradient) * square(geometry.arrangement.largest_radius) / 4;
  const double viscosity = geometry.options.viscosity;
  const bool is_pumped = lone_speed + imposed_speed > 0;
  has_background =
      strain_of(problem.background.gradient) != 0.0 || problem.background.flow || is_pumped;
  for (Index disk = 0; disk < held.size(); ++disk) {
    const Index source = geometry.tree().original(disk);
    held[disk] = entry(problem.held, source);
    (held[disk] ? any_held : any_free) = true;
    const double radius = geometry.radius(disk);
    const Load load = held[disk] ? Load{} : entry(problem.loads, source);
    loads[disk] = {to_complex(load.force) / viscosity, load.torque / viscosity / geometry.unit()};
    lone_speed = std::max({lone_speed, std::abs(loads[disk].linear) / (4 * pi),
                           std::abs(loads[disk].angular) / (4 * pi * radius)});
    std::array<double, std::size_t{4} * lane_block> row{};
    const Modes modes{row.data(), lane_block};
    add_closed_forms(disk, modes);
    if (!held[disk]) modes.clear_rigid();
    for (const double part : row) imposed_speed = std::max(imposed_speed, std::abs(part));
  }
  if (problem.slip || problem.background.flow) sample_functions();
  if (only_carries() || only_drifts()) {
    idle_ = free_parts();
    for (const RigidMotion& motion : idle_) raise_to(idle_speed_, length(motion.linear));
    spectra_.clear();
    sampling_noise = 0;
    imposed_speed = std::abs(drive.mean_velocity);
    has_background = is_pumped;
  }
  lone_speed = std::max(lone_speed, imposed_speed);
  if (lone_speed != 0 && !(lone_speed > 1e-100 && lone_speed < 1e100)) {
    throw InputError(fmt::format(
        "the speeds are about {:.1e}; choose units that put them between 1e-100 and 1e100",
        lone_speed));
  }
  if (problem.net_force && (!any_held || !geometry.domain->is_unbounded())) {
    throw InputError("a net force can be prescribed only with held disks in an unbounded fluid");
  }
}

void Loading::join_bodies(bool are_whole) {
  const Options& options = geometry_->options;
  shapes = find_bodies(geometry_->disks, problem.bodies,
                       are_whole ? std::nullopt : lattice_of(options.box, options.walls));
  check_bodies(shapes, geometry_->disks, problem, options);
  bodies = free_bodies(shapes, *geometry_, problem);
  shifts_.resize(bodies.empty() ? 0 : held.size());
  for (const BodyShape& body : shapes) {
    for (const auto& [disk, arm, shift] : body.members) {
      if (shift != 0.0 && !entry(problem.held, disk)) shifts_[disk] = shift;
    }
  }
}

std::vector<RigidMotion> Loading::free_parts() const {
  std::vector<RigidMotion> parts(held.size());
  for (Index disk = 0; disk < parts.size(); ++disk)
    parts[disk] = held[disk] ? RigidMotion{} : rigid_part(disk);
  bodies.make_rigid(parts);
  return parts;
}

bool Loading::only_carries() const {
  const Background& background = problem.background;
  const auto swims = [](const Squirmer& one) { return one.b1 != 0 || one.b2 != 0; };
  const auto deforms = [&](const Spectrum& one) {
    return !one.is_resolved() || one.largest_mode(false) > sampling_noise;
  };
  if (strain_of(background.gradient) != 0.0 || std::ranges::any_of(problem.squirmers, swims) ||
      std::ranges::any_of(spectra_, deforms))
    return false;
  // The terms that a disk's data is summed from.
  double terms = 0;
  for (const auto& [center, radius] : geometry_->disks)
    terms = std::max(
        terms, std::abs(spin_of(background.gradient)) * (std::abs(to_complex(center)) + radius));
  terms += std::abs(to_complex(background.velocity)) + std::abs(drift);
  if (terms == 0 && !has_functions()) return false;
  const double noise = 8 * std::numeric_limits<double>::epsilon() * terms + sampling_noise;
  const std::vector<RigidMotion> followed = free_parts();
  for (Index disk = 0; disk < held.size(); ++disk) {
    const RigidMotion rest = rigid_part(disk) - followed[disk];
    if (std::abs(rest.linear) + std::abs(rest.angular) * geometry_->radius(disk) > noise)
      return false;
  }
  return true;
}

bool Loading::only_drifts() {
  if (!problem.net_force || !any_held) return false;
  const Vec2 given = problem.background.velocity;
  drift = rigid_part(static_cast<Index>(std::find(held.begin(), held.end(), true) - held.begin()))
              .linear;
  problem.background.velocity = to_vec(to_complex(given) + drift);
  if (only_carries()) return true;
  problem.background.velocity = given;
  drift = 0;
  return false;
}

void Loading::check() const {
  const std::size_t count = held.size();
  require_one_each("loads", problem.loads.size(), count);
  require_one_each("motions", problem.motions.size(), count);
  require_one_each("held flags", problem.held.size(), count);
  require_one_each("squirmers", problem.squirmers.size(), count);
  for (std::size_t i = 0; i < count; ++i) {
    const auto require = [&](const char* name, Vec2 pair, double third) {
      if (is_finite(pair) && std::isfinite(third)) return;
      throw DiskError({i}, fmt::format("has the {} {},{},{}, which is not finite", name, pair.x,
                                       pair.y, third));
    };
    const Squirmer squirmer = entry(problem.squirmers, i);
    require("squirmer modes", {squirmer.b1, squirmer.b2}, squirmer.angle);
    if (entry(problem.held, i)) {
      require("motion", entry(problem.motions, i).velocity,
              entry(problem.motions, i).angular_velocity);
    } else {
      require("load", entry(problem.loads, i).force, entry(problem.loads, i).torque);
    }
  }
  const auto& [xx, xy, yx, yy] = problem.background.gradient;
  const double size = std::abs(xx) + std::abs(xy) + std::abs(yx) + std::abs(yy);
  if (!std::isfinite(size) || !is_finite(problem.background.velocity) ||
      !is_finite(problem.net_force.value_or(Vec2{}))) {
    throw InputError("the background flow and the net force must be finite");
  }
  if (std::abs(xx + yy) > 1e-12 * size) {
    throw InputError(
        fmt::format("the flow gradient {},{},{},{} has the trace {:.3g}; an incompressible flow "
                    "needs A + D = 0",
                    xx, xy, yx, yy, xx + yy));
  }
}

Spectrum::Samples Loading::sampled(Index disk, std::span<const double> angles) const {
  const Index source = geometry_->tree().original(disk);
  const auto& [center, radius] = geometry_->disks[source];
  std::vector<Complex> values(angles.size());
  double largest = 0;
  const auto add = [&](double sign, const std::vector<Vec2>& given, const char* function) {
    const std::vector<Complex> part = checked_values(given, angles.size(), function);
    for (std::size_t k = 0; k < part.size(); ++k) {
      values[k] += sign * part[k];
      largest = std::max({largest, std::abs(part[k].real()), std::abs(part[k].imag())});
    }
  };
  if (problem.slip) add(1, problem.slip(source, angles), "slip");
  if (problem.background.flow) {
    std::vector<Vec2> points;
    for (const double angle : angles)
      points.push_back(to_vec(to_complex(center) + std::polar(radius, angle)));
    add(-1, problem.background.flow(points), "background");
  }
  // A function of position also carries the rounding of the position.
  return {std::move(values), largest * (2e-15 + 1e-16 * std::abs(to_complex(center)) / radius)};
}

// One thread: the user's functions need not be safe for more.
void Loading::sample_functions() {
  const Geometry& geometry = *geometry_;
  const std::vector<int> usual = geometry.widths(checking_level(geometry_->options.tolerance));
  // Enough for a singularity 0.02 radii from the surface, and 0.005 among few disks.
  const std::size_t affordable = held.size() <= 100 ? 32768 : 8192;
  spectra_.reserve(held.size());
  for (Index disk = 0; disk < held.size(); ++disk) {
    allow_interrupt();
    const std::size_t most_samples = std::max<std::size_t>(affordable, 32 * usual[disk]);
    const Spectrum& spectrum = spectra_.emplace_back(
        [&](std::span<const double> angles) {
          Spectrum::Samples samples = sampled(disk, angles);
          sampling_noise = std::max(sampling_noise, accuracy::noisy_modes * samples.noise);
          return samples;
        },
        most_samples);
    imposed_speed = std::max(imposed_speed, spectrum.largest_mode(held[disk]));
    if (std::abs(spectrum.flux()) <= geometry_->options.tolerance * spectrum.largest_mode(true))
      continue;
    const Index source = geometry.tree().original(disk);
    throw DiskError({source},
                    fmt::format("has a net flux of {:.3g} in its slip or background flow",
                                2 * pi * geometry_->disks[source].radius * spectrum.flux()));
  }
}

bool Loading::blows() const {
  return std::ranges::any_of(
      spectra_, [&](const Spectrum& one) { return one.largest_normal_mode() > sampling_noise; });
}

std::vector<int> Loading::widths(int level) const {
  const Geometry& geometry = *geometry_;
  std::vector<int> usual = geometry.widths(level);
  const Resolution::DataWidths data_widths = geometry.resolution.data_widths;
  if (!has_functions() || data_widths == Resolution::DataWidths::never) return usual;
  std::vector<int> widths = usual;
  const double least = imposed_speed * std::exp(-precision_of(Product::exact, level).decay);
  for (Index disk = 0; disk < widths.size(); ++disk) {
    double needed = spectra_[disk].width(level);
    // A high mode also reaches across the gaps that no pair corrects.
    const Circle& here = geometry.tree()[disk];
    for (const Link& link : geometry.plan[disk]) {
      if (!link.is_near()) continue;
      const Circle& there = geometry.tree()[link.source];
      const double nearest =
          length(here.center - there.center - geometry.plan.image(link)) - here.radius;
      const Spectrum& source = spectra_[link.source];
      const double mode =
          std::min(source.width(level), source.reaching_mode(there.radius / nearest, least));
      // It arrives as modes about this many times its own, spread by its root.
      needed = std::max(needed, (mode + 3 * std::sqrt(mode)) * here.radius / nearest - lane_block);
    }
    widths[disk] = std::max(usual[disk], data_width(needed, level));
  }
  if (data_widths == Resolution::DataWidths::alike)
    std::ranges::fill(widths, std::ranges::max(widths));
  return widths;
}

Loading::Remainder Loading::remainder(const RowLayout& layout) const {
  Remainder largest;
  for (Index disk = 0; disk < spectra_.size(); ++disk) {
    const double speed = spectra_[disk].remainder(layout.width(disk));
    if (speed > largest.speed) largest = {speed, disk};
  }
  return largest;
}

void Loading::add_modes(Index disk, Modes modes) const {
  if (!idle_.empty()) return;
  add_closed_forms(disk, modes);
  if (has_functions()) spectra_[disk].add_to(modes);
}

RigidMotion Loading::rigid_part(Index disk) const {
  std::array<double, std::size_t{4} * lane_block> row{};
  const Modes modes{row.data(), lane_block};
  add_modes(disk, modes);
  return motion_of(modes, geometry_->radius(disk)) + idle(disk);
}

void Loading::add_closed_forms(Index disk, Modes modes) const {
  const Index source = geometry_->tree().original(disk);
  const auto& [center, radius] = geometry_->disks[source];
  modes.add(0, -linear_flow(problem.background, to_complex(center) - shift(source)));
  modes.spin() -= spin_of(problem.background.gradient) * radius;
  modes.add(-1, -strain_of(problem.background.gradient) * radius);
  if (held[disk]) {
    const Motion motion = entry(problem.motions, source);
    modes.add(0, to_complex(motion.velocity));
    modes.spin() += motion.angular_velocity * radius;
  }
  if (problem.squirmers.empty()) return;
  const Squirmer& squirmer = problem.squirmers[source];
  for (const auto& [k, b] : {std::pair(1, squirmer.b1), std::pair(2, squirmer.b2)}) {
    const Complex half = b / 2 * std::polar(1.0, k * squirmer.angle);
    modes.add(1 + k, std::conj(half));
    modes.add(1 - k, -half);
  }
}

std::vector<Complex> Loading::surface_values(Index disk, std::span<const double> angles) const {
  return with_closed_forms(disk, angles, sampled(disk, angles).values);
}

std::vector<Complex> Loading::kept_surface_values(Index disk,
                                                  std::span<const double> angles) const {
  std::vector<Complex> values(angles.size());
  for (std::size_t k = 0; k < angles.size(); ++k) {
    const Complex arm = std::polar(geometry_->radius(disk), angles[k]);
    values[k] =
        has_functions() ? spectra_[disk].at(angles[k]) : move_motion(idle(disk), arm).linear;
  }
  return idle_.empty() ? with_closed_forms(disk, angles, std::move(values)) : values;
}

std::vector<Complex> Loading::with_closed_forms(Index disk, std::span<const double> angles,
                                                std::vector<Complex> values) const {
  std::array<double, std::size_t{4} * lane_block> row{};
  add_closed_forms(disk, {row.data(), lane_block});
  for (std::size_t k = 0; k < angles.size(); ++k) {
    values[k] += boundary_value({row.data(), lane_block}, std::polar(1.0, angles[k]));
  }
  return values;
}

Motion Loading::motion_in(const Outcome& outcome, Index disk) const {
  const Index source = geometry_->tree().original(disk);
  if (held[disk]) return entry(problem.motions, source);
  return {
      to_vec(outcome.motions[disk].linear + applied(problem.background.gradient, shift(source))),
      outcome.motions[disk].angular / geometry_->unit()};
}

std::vector<Complex> Loading::background_at(std::span<const Vec2> points) const {
  std::vector<Complex> values(points.size());
  if (problem.background.flow) {
    values = checked_values(problem.background.flow(points), points.size(), "background");
  }
  for (std::size_t k = 0; k < points.size(); ++k) {
    values[k] += linear_flow(problem.background, to_complex(points[k]));
  }
  return values;
}

}  // namespace peanut::stokes
