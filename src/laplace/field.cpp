#include "laplace/field.hpp"

#include "plane/geometry/visits.hpp"

namespace peanut::laplace {
namespace {

constexpr std::size_t points_per_cluster = 80;

/// The arms from a centre, in its radii.
std::vector<Complex> arms_of(std::span<const Complex> points, std::span<const Index> members,
                             const Circle& circle) {
  std::vector<Complex> arms;
  for (const Index point : members) arms.push_back((points[point] - circle.center) / circle.radius);
  return arms;
}

/// `parts` have their derivatives in the arms of a circle of that radius.
void add_parts(std::span<const PolynomialValue> parts, double radius,
               std::span<const Index> members, std::span<PolynomialValue> values) {
  for (std::size_t k = 0; k < members.size(); ++k) {
    values[members[k]].value += parts[k].value;
    values[members[k]].slope += parts[k].slope / radius;
  }
}

}  // namespace

Field::Field(std::shared_ptr<const Setup> setup, const Loading& loading, State state,
             Outcome outcome, int level)
    : setup_(std::move(setup)),
      state_(std::move(state)),
      outcome_(std::move(outcome)),
      scale_(loading.scale),
      largest_voltage_(voltage_scale(*setup_, loading, outcome_)),
      field_(loading.field),
      precision_(field_precision(setup_->options.tolerance, level)) {
  const CircleTree& tree = setup_->tree();
  std::vector<Circle> circles;
  for (const Pair& pair : setup_->pairs) {
    necks_.push_back(std::max(std::sqrt(pair.shape.radius[1]), 2 * pair.shape.focus) * pair.unit);
    circles.push_back({tree[pair.disks[0]].center + pair.gap_middle(), necks_.back()});
  }
  if (!circles.empty()) neck_tree_.emplace(circles, 8);
  if (const auto& cell = setup_->arrangement.lattice)
    far_images_.emplace(*cell, std::max(tree[tree.root()].radius,
                                        cell->cell_radius() + length(tree[tree.root()].center)));
}

const TwoBodyOperator& Field::radiated() const {
  const std::lock_guard lock(guard_);
  if (!radiated_) {
    auto series =
        std::make_unique<TwoBodyOperator>(*setup_, *state_.modes.layout(), necks_, precision_);
    series->radiate(state_, Arithmetic::full);
    radiated_ = std::move(series);
  }
  return *radiated_;
}

Complex Field::wrap(Complex point) const {
  const std::optional<Lattice>& cell = setup_->arrangement.lattice;
  return cell ? cell->wrap(point) : point;
}

std::vector<PolynomialValue> Field::outside(std::span<const Complex> points,
                                            const Clusters& clusters) const {
  const TwoBodyOperator& series = radiated();
  const SourceSeries& sources = series.sources();
  const CircleTree& disks = setup_->tree();
  const CircleTree tree(clusters.circles, 4);
  const Plan plan(disks, tree, far_images_ ? far_images_->near() : std::vector<Complex>{0});
  const int width = sources.cell_width();
  const Matrix far = far_images_ ? series.far_series(*far_images_) : Matrix();
  TargetSeries cells(tree, plan, width);
  cells.scatter(sources);
  std::vector<PolynomialValue> values(points.size(), {state_.strengths[0].constant, 0});
  parallel_chunks(tree.leaf_count(), 16, [&](std::size_t begin, std::size_t end) {
    Arrivals arrivals;
    Matrix local(1, std::size_t{4} * width, Uninitialized{});
    for (auto leaf = static_cast<Index>(begin); leaf < end; ++leaf) {
      const Index first = clusters.starts[tree.original(leaf)];
      const auto members = std::span(clusters.order)
                               .subspan(first, clusters.starts[tree.original(leaf) + 1] - first);
      std::vector<PolynomialValue> parts(members.size());
      const auto add_incoming = [&](ConstModes incoming, const Circle& circle) {
        evaluate_polynomial(incoming.re(0), incoming.im(0), width, arms_of(points, members, circle),
                            parts);
        add_parts(parts, circle.radius, members, values);
      };
      cells.collect(sources, leaf, false, arrivals, {local.data(), width});
      add_incoming({local.data(), width}, tree[leaf]);
      if (far_images_)
        add_incoming({far.data(), width}, {disks[disks.root()].center, far_images_->radius()});
      for (const Link& link : plan[leaf]) {
        if (!link.is_near()) continue;
        const Circle disk{disks[link.source].center + plan.image(link), disks[link.source].radius};
        const ConstModes modes{sources[link.source].row, sources[link.source].width};
        std::ranges::fill(parts, PolynomialValue{modes.re(0)[0] * std::log(disk.radius), 0});
        add_outgoing(modes, sources.source_terms(link), true, arms_of(points, members, disk),
                     parts);
        add_parts(parts, disk.radius, members, values);
      }
    }
  });
  refine_necks(series, points, clusters, values);
  return values;
}

void Field::refine_necks(const TwoBodyOperator& series, std::span<const Complex> points,
                         const Clusters& clusters, std::span<PolynomialValue> values) const {
  if (!neck_tree_) return;
  const CircleTree& necks = *neck_tree_;
  const auto disk_of = [&](Index leaf, int side) {
    const Pair& pair = setup_->pairs[necks.original(leaf)];
    return Circle{setup_->tree()[pair.disks[0]].center + side * pair.distance() * pair.direction,
                  pair.radius(side)};
  };
  const std::vector<Visit> visits =
      find_visits(necks, setup_->arrangement.images_within(5 * setup_->arrangement.largest_radius),
                  points, clusters, [&](Index leaf, Complex point) {
                    return std::ranges::all_of(
                        std::array{disk_of(leaf, 0), disk_of(leaf, 1)}, [&](const Circle& disk) {
                          return length(point - disk.center) >= (1 - 1e-9) * disk.radius;
                        });
                  });
  std::vector<std::array<std::vector<PolynomialValue>, 2>> changes(visits.size());
  parallel_for(visits.size(), 4, [&](std::size_t k) {
    const std::size_t pair = necks.original(visits[k].leaf);
    const ExactPair exact(*setup_, state_, pair, precision_.decay);
    for (int side = 0; side < 2; ++side) {
      const Circle disk = disk_of(visits[k].leaf, side);
      const std::vector<Complex> arms =
          arms_of(points, visits[k].points, {disk.center + visits[k].image, disk.radius});
      std::vector<PolynomialValue>& change = changes[k][side];
      change.resize(arms.size());
      const ConstModes compressed = series.correction(2 * pair + side);
      add_outgoing(compressed, compressed.width, false, arms, change);
      for (auto& [value, slope] : change) std::tie(value, slope) = std::pair(-value, -slope);
      exact.add(side, arms, change);
    }
  });
  for (std::size_t k = 0; k < visits.size(); ++k) {
    for (int side = 0; side < 2; ++side)
      add_parts(changes[k][side], disk_of(visits[k].leaf, side).radius, visits[k].points, values);
  }
}

// With S the outgoing function, the incoming one is -conj(S(1 / conj(w))) / contrast, and 1 -
// contrast times that passes into the disk.
std::vector<PolynomialValue> Field::inside(Index disk, std::span<const Complex> arms) const {
  const double contrast = setup_->contrasts[disk];
  const double radius = setup_->tree()[disk].radius;
  std::vector<Complex> inverses(arms.size());
  std::ranges::transform(arms, inverses.begin(),
                         [](Complex w) { return 1.0 / std::conj(length(w) < 1e-30 ? 1e-30 : w); });
  std::vector<PolynomialValue> values(arms.size());
  if (contrast < 1) {
    add_outgoing(state_.modes[disk], state_.modes[disk].width, false, inverses, values);
    for (const Index end : setup_->ends[disk])
      ExactPair(*setup_, state_, end / 2, precision_.decay)
          .add(static_cast<int>(end % 2), inverses, values);
  }
  const double factor = (contrast - 1) / contrast;
  for (std::size_t k = 0; k < arms.size(); ++k) {
    values[k] = {outcome_.voltages[disk] + factor * std::conj(values[k].value) +
                     std::conj(field_) * radius * arms[k],
                 -factor * std::conj(values[k].slope * inverses[k] * inverses[k]) / radius +
                     std::conj(field_)};
  }
  return values;
}

PotentialField Field::at(std::span<const Vec2> points) const {
  const ThreadScope threads(setup_->options.threads);
  const double unit = setup_->unit();
  require_points(points, unit, "potential");
  PotentialField result{std::vector<double>(points.size()), std::vector<Vec2>(points.size())};
  if (points.empty()) return result;
  std::vector<Complex> wrapped(points.size());
  std::ranges::transform(points, wrapped.begin(),
                         [&](Vec2 point) { return wrap(to_complex(point) / unit); });
  const Clusters clusters(wrapped, points_per_cluster);
  std::vector<PolynomialValue> values = outside(wrapped, clusters);
  const CircleTree& disks = setup_->tree();
  // A point computed to lie on the surface belongs to the matrix.
  const std::vector<Visit> visits =
      find_visits(disks, setup_->arrangement.images_within(0), wrapped, clusters,
                  [&](Index disk, Complex point) {
                    return length(point - disks[disk].center) <
                           disks[disk].radius - 1e-14 * (100 + length(point));
                  });
  parallel_for(visits.size(), 8, [&](std::size_t k) {
    const auto& [disk, image, members] = visits[k];
    const std::vector<PolynomialValue> own =
        inside(disk, arms_of(wrapped, members, {disks[disk].center + image, disks[disk].radius}));
    for (std::size_t n = 0; n < members.size(); ++n) values[members[n]] = own[n];
  });
  for (std::size_t k = 0; k < points.size(); ++k) {
    result.potential[k] =
        scale_ * (values[k].value.real() - dot(field_, to_complex(points[k]) / unit));
    result.field[k] = to_vec(scale_ / unit * (field_ - std::conj(values[k].slope)));
  }
  return result;
}

const std::vector<double>& Field::boundary_residuals() const {
  const std::lock_guard lock(residuals_guard_);
  if (residuals_.empty()) residuals_ = measure_residuals();
  return residuals_;
}

std::vector<double> Field::measure_residuals() const {
  const ThreadScope threads(setup_->options.threads);
  const CircleTree& disks = setup_->tree();
  std::vector<std::vector<Complex>> arms(disks.leaf_count());
  std::vector<std::size_t> starts;
  std::vector<Complex> points;
  for (Index disk = 0; disk < arms.size(); ++disk) {
    std::vector<double> angles = fresh_angles();
    for (const Index end : setup_->ends[disk]) {
      const Pair& pair = setup_->pairs[end / 2];
      add_gap_angles(std::arg(pair.axis(static_cast<int>(end % 2))), pair.shape.depth[end % 2],
                     angles);
    }
    starts.push_back(points.size());
    for (const double angle : angles)
      points.push_back(wrap(disks[disk].center +
                            disks[disk].radius * arms[disk].emplace_back(std::polar(1.0, angle))));
  }
  const std::vector<PolynomialValue> outer = outside(points, Clusters(points, points_per_cluster));
  std::vector<double> residuals(arms.size());
  parallel_for(arms.size(), 8, [&](std::size_t disk) {
    const std::vector<PolynomialValue> inner = inside(static_cast<Index>(disk), arms[disk]);
    double& residual = residuals[disks.original(static_cast<Index>(disk))];
    for (std::size_t n = 0; n < inner.size(); ++n) {
      raise_to(residual, std::abs((outer[starts[disk] + n].value - inner[n].value).real()) /
                             largest_voltage_);
    }
  });
  return residuals;
}

}  // namespace peanut::laplace
