#include "stokes/motion/mobility.hpp"

#include "plane/shear.hpp"

namespace peanut::stokes {
namespace {

Snapshot start_of(std::span<const Disk> disks, const Problem& problem, const Options& options) {
  Snapshot snapshot{
      0, {disks.begin(), disks.end()}, std::vector<double>(disks.size()), options.box};
  std::ranges::transform(problem.squirmers, snapshot.angles.begin(), &Squirmer::angle);
  return snapshot;
}

}  // namespace

DiskMobility::DiskMobility(std::span<const Disk> disks, std::shared_ptr<const Scheme> scheme,
                           const Problem& problem, const Schedule& schedule, const Options& options)
    : scheme_(std::move(scheme)),
      problem_(&problem),
      schedule_(&schedule),
      options_(&options),
      first_(start_of(disks, problem, options)),
      shapes_(first_, problem, options) {
  if (schedule.resume) first_ = *schedule.resume;
  if (!shear_varies(schedule)) {
    steady_shear_rate_ = Domain::of(options)->shear_rate(problem.background);
    first_.strain = *steady_shear_rate_ * first_.time;
  }
  start_ = {first_.time, disk_coordinates(disks.size())};
  start_.places.strain() = first_.strain;
  for (std::size_t i = 0; i < disks.size(); ++i) {
    move_disk(start_.places, i, to_complex(first_.disks[i].center), first_.angles[i]);
    radii.push_back(first_.disks[i].radius);
  }
  held = problem.held;
  has_walls = peanut::has_walls(options.walls);
  smallest_gap = peanut::smallest_gap;
  is_well_conditioned = options.network != Network::off;
}

Snapshot DiskMobility::snapshot_at(const dynamics::Moment& moment) const {
  const auto& [time, places] = moment;
  if (time == start_.time && places.values == start_.places.values) return first_;
  Snapshot snapshot{time, first_.disks, first_.angles, first_.box};
  for (std::size_t i = 0; i < radii.size(); ++i) {
    snapshot.disks[i].center = to_vec(center_of(places, i));
    snapshot.angles[i] = angle_of(places, i);
  }
  snapshot.strain = places.strain();
  if (snapshot.box && options_->box && (snapshot.strain != 0 || !steady_shear_rate_))
    snapshot.box->tilt =
        std::remainder(options_->box->tilt + snapshot.box->ly * snapshot.strain, snapshot.box->lx);
  return snapshot;
}

Problem DiskMobility::problem_at(const Snapshot& snapshot, const Coordinates& loads) const {
  Problem problem = *problem_;
  problem.loads.resize(radii.size());
  for (std::size_t i = 0; i < radii.size(); ++i)
    problem.loads[i] = {to_vec(center_of(loads, i)), angle_of(loads, i)};
  shapes_.turn_held(snapshot, problem.motions);
  problem.background = background_at(snapshot.time, problem.background, *schedule_);

  std::vector<double> turns = snapshot.angles;
  for (std::size_t i = 0; i < problem.squirmers.size(); ++i)
    turns[i] -= std::exchange(problem.squirmers[i].angle, snapshot.angles[i]);
  if (!problem.slip) return problem;
  problem.slip = [slip = problem.slip, turns](std::size_t disk, std::span<const double> angles) {
    std::vector<double> own(angles.begin(), angles.end());
    for (double& angle : own) angle -= turns[disk];
    std::vector<Vec2> values = slip(disk, own);
    for (Vec2& value : values) value = to_vec(to_complex(value) * std::polar(1.0, turns[disk]));
    return values;
  };
  return problem;
}

std::shared_ptr<dynamics::Configuration> DiskMobility::pose(const dynamics::Moment& moment,
                                                            const dynamics::Forces& forces,
                                                            Use use) {
  const Snapshot snapshot = snapshot_at(moment);
  Options options = *options_;
  options.box = snapshot.box;
  if (options.progress) {
    options.progress = [report = options.progress, done = moment.time / schedule_->until](
                           std::string_view, double) { report("simulate", done); };
    options.progress({}, 0);
  }
  auto setup = std::make_shared<const Setup>(
      snapshot.disks, options, scheme_,
      use == Use::solve ? Geometry::Use::flow : Geometry::Use::network);
  return std::make_shared<DiskConfiguration>(std::move(setup),
                                             problem_at(snapshot, forces.loads(moment)),
                                             moment.places, *schedule_, guess_);
}

}  // namespace peanut::stokes
