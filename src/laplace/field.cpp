#include "laplace/field.hpp"

namespace peanut::laplace {
namespace {

/// From a centre, in its radii.
std::vector<Complex> arms_of(std::vector<Complex> points, const Circle& circle) {
  for (Complex& point : points) point = (point - circle.center) / circle.radius;
  return points;
}

/// `part` has its derivative in the arms of a circle of that radius.
void add_part(const PolynomialValue& part, double radius, PolynomialValue& sum) {
  sum.value += part.value;
  sum.slope += part.slope / radius;
}

/// Points with channel 0 of the potential summed at each so far.
class Targets {
 public:
  Targets(std::vector<Complex> points, double constant)
      : points_(std::move(points)), parts_(points_.size()), sums_(points_.size(), {constant, 0}) {}

  PolynomialValue operator[](std::size_t k) const { return sums_[k]; }

  void add_incoming(ConstSeries series, const Circle& circle) {
    const ConstModes modes{series.row, series.width};
    evaluate_polynomial(modes.re(0), modes.im(0), modes.width, arms_of(points_, circle), parts_);
    add_parts(circle.radius);
  }

  void add_outgoing(ConstSeries series, int terms, const Circle& circle) {
    const ConstModes modes{series.row, series.width};
    std::ranges::fill(parts_, PolynomialValue{modes.re(0)[0] * std::log(circle.radius), 0});
    laplace::add_outgoing(modes, terms, true, arms_of(points_, circle), parts_);
    add_parts(circle.radius);
  }

 private:
  void add_parts(double radius) {
    for (std::size_t k = 0; k < parts_.size(); ++k) add_part(parts_[k], radius, sums_[k]);
  }

  std::vector<Complex> points_;
  std::vector<PolynomialValue> parts_;
  std::vector<PolynomialValue> sums_;
};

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
    neck_radii_.push_back(NeckCircles::radius_of(pair.shape) * pair.unit);
    circles.push_back({tree[pair.disks[0]].center + pair.gap_middle(), neck_radii_.back()});
  }
  necks_ = NeckCircles(setup_->arrangement, circles);
  far_images_ = far_images_for_points(setup_->arrangement, tree[tree.root()].radius);
}

const TwoBodyOperator& Field::radiated() const {
  return *radiated_.get([&] {
    auto series =
        std::make_unique<TwoBodyOperator>(*setup_, *state_.modes.layout(), neck_radii_, precision_);
    series->radiate(state_, Arithmetic::full);
    return series;
  });
}

std::vector<PolynomialValue> Field::outside(const PointTree& points) const {
  const TwoBodyOperator& series = radiated();
  std::vector<PolynomialValue> values(points.size());
  points.sum(
      series.sources(), far_images_, far_images_ ? series.far_series(*far_images_) : Matrix(), {},
      [&](std::vector<Complex> cluster) {
        return Targets(std::move(cluster), state_.strengths[0].constant);
      },
      [&](Index point, Index /*leaf*/, const PolynomialValue& sum) { values[point] = sum; });
  refine_necks(points, values);
  return values;
}

void Field::refine_necks(const PointTree& points, std::span<PolynomialValue> values) const {
  const TwoBodyOperator& series = radiated();
  const auto disk_of = [&](Index k, int side) {
    const Pair& pair = setup_->pairs[k];
    return Circle{setup_->tree()[pair.disks[0]].center + side * pair.distance() * pair.direction,
                  pair.radius(side)};
  };
  const auto is_outside = [&](Index pair, Complex point) {
    return std::ranges::all_of(std::array{disk_of(pair, 0), disk_of(pair, 1)},
                               [&](const Circle& disk) {
                                 return length(point - disk.center) >= (1 - 1e-9) * disk.radius;
                               });
  };
  const auto change = [&](const Enclosed& neck) {
    const ExactPair exact(*setup_, state_, neck.circle, precision_.decay);
    std::array<std::vector<PolynomialValue>, 2> by_side;
    for (int side = 0; side < 2; ++side) {
      const Circle disk = disk_of(neck.circle, side);
      const std::vector<Complex> arms =
          arms_of(neck.points, {disk.center + neck.image, disk.radius});
      std::vector<PolynomialValue>& part = by_side[side];
      part.resize(arms.size());
      const ConstModes compressed = series.correction(2 * neck.circle + side);
      add_outgoing(compressed, compressed.width, false, arms, part);
      for (auto& [value, slope] : part) std::tie(value, slope) = std::pair(-value, -slope);
      exact.add(side, arms, part);
    }
    return by_side;
  };
  necks_.refine(points, is_outside, change, [&](const Enclosed& neck, const auto& by_side) {
    for (int side = 0; side < 2; ++side) {
      for (std::size_t n = 0; n < neck.members.size(); ++n)
        add_part(by_side[side][n], disk_of(neck.circle, side).radius, values[neck.members[n]]);
    }
  });
}

// With S the outgoing function, the incoming one is -conj(S(1 / conj(w))) / contrast, and 1 -
// contrast times that passes into the disk.
std::vector<PolynomialValue> Field::inside(Index disk, std::span<const Complex> arms) const {
  const double contrast = setup_->contrasts[disk];
  const double radius = setup_->radius(disk);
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
  const std::vector<Complex> wrapped = into_domain(setup_->arrangement, points, "potential");
  PotentialField result{std::vector<double>(points.size()), std::vector<Vec2>(points.size())};
  if (points.empty()) return result;
  const PointTree targets(wrapped);
  std::vector<PolynomialValue> values = outside(targets);
  const CircleTree& disks = setup_->tree();
  const std::vector<Enclosed> in_disks =
      targets.within(disks, setup_->arrangement.images_within(0), [&](Index disk, Complex point) {
        return length(point - disks[disk].center) < disks[disk].radius - surface_rounding(point);
      });
  parallel_for(in_disks.size(), 8, [&](std::size_t k) {
    const Enclosed& one = in_disks[k];
    const Circle& disk = disks[one.leaf];
    const std::vector<PolynomialValue> own =
        inside(one.leaf, arms_of(one.points, {disk.center + one.image, disk.radius}));
    for (std::size_t n = 0; n < own.size(); ++n) values[one.members[n]] = own[n];
  });
  for (std::size_t k = 0; k < points.size(); ++k) {
    result.potential[k] =
        scale_ * (values[k].value.real() - dot(field_, to_complex(points[k]) / unit));
    result.field[k] = to_vec(scale_ / unit * (field_ - std::conj(values[k].slope)));
  }
  return result;
}

const std::vector<double>& Field::boundary_residuals() const {
  return residuals_.get([&] { return measure_residuals(); });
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
      points.push_back(
          into_domain(setup_->arrangement,
                      disks[disk].center +
                          disks[disk].radius * arms[disk].emplace_back(std::polar(1.0, angle))));
  }
  const std::vector<PolynomialValue> outer = outside(PointTree(points));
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
