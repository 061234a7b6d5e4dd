#include "stokes/basis/operator.hpp"

#include "numerics/dense.hpp"
#include "stokes/modes/conversions.hpp"

namespace peanut::stokes {

void Strengths::add(const Strengths& other, double scale) {
  for (std::size_t i = 0; i < loads.size(); ++i) loads[i] += scale * other.loads[i];
  for (std::size_t k = 0; k < gap_motions.size(); ++k)
    gap_motions[k] += scale * other.gap_motions[k];
  uniform_flow += scale * other.uniform_flow;
  contact_forces.resize(other.contact_forces.size());
  for (std::size_t k = 0; k < contact_forces.size(); ++k)
    contact_forces[k] += scale * other.contact_forces[k];
  motions.resize(other.motions.size());
  for (std::size_t i = 0; i < motions.size(); ++i) motions[i] += scale * other.motions[i];
  if (other.uncorrected.empty()) return;
  if (uncorrected.empty()) uncorrected = ModeRows(other.uncorrected.layout());
  add_scaled(scale, other.uncorrected.data(), uncorrected.data(), uncorrected.size());
}

TwoBodyOperator::TwoBodyOperator(const Geometry& geometry, int cell_terms, Arithmetic arithmetic)
    : geometry_(&geometry),
      arithmetic_(arithmetic),
      effects_(2 * geometry.close.frames.size()),
      sources_(geometry.tree(), cell_terms) {
  if (!geometry.domain->mirrors.empty()) walls_.emplace(geometry, cell_terms);
}

bool TwoBodyOperator::is_packed(const Corrections& corrections, std::size_t end) const {
  const Index receiver = geometry_->close.frames[end / 2].disk(1 - static_cast<int>(end % 2));
  return arithmetic_ == Arithmetic::single && end / 2 < geometry_->close.first_at_wall &&
         std::max(corrections.other_terms(end), corrections.received_terms(receiver)) <=
             max_packed_terms;
}

void TwoBodyOperator::sum_disks(const Corrections& corrections, const double* modes,
                                const Strengths& strengths, PairPart part, bool for_partners) {
  corrections.apply(modes, strengths.gap_motions, part, arithmetic_, ends_, effects_);
  sources_.leaves().reshape(corrections.outgoing());
  parallel_for(geometry_->size(), 64, [&](std::size_t disk) {
    const std::span<const Index> ends = geometry_->close.ends[disk];
    const Series leaf = sources_.leaves()[disk];
    double* const scratch = thread_scratch<TwoBodyOperator>(std::size_t{12} * leaf.width);
    const Modes total{scratch, leaf.width};
    const Modes others{scratch + total.size(), ends.empty() ? leaf.width : ends_[ends[0]].width};
    double* const rest = others.row + others.size();
    std::fill_n(others.row, others.size(), 0.0);
    for (const Index end : ends) add_scaled(1, ends_[end].row, others.row, others.size());
    if (!strengths.uncorrected.empty()) add_modes(strengths.uncorrected[disk], others);
    add_load(others, strengths.loads[disk], geometry_->radius(disk));
    if (part == PairPart::pressure) others.vortex() = 0;
    copy_modes(corrections.modes().at<ConstModes>(modes, disk), total);
    total.clear_rigid();
    add_modes(others, total);
    modes_to_outgoing(total.row, total.width, leaf.row);
    if (!for_partners) return;
    for (const Index end : ends) {
      double* const row = ends_[end].row;
      std::transform(others.row, rest, row, rest, std::minus());
      if (!is_packed(corrections, end)) {
        modes_to_outgoing(rest, others.width, row);
        continue;
      }
      // `total` has served, and is no narrower.
      modes_to_outgoing(rest, others.width, total.row);
      pack_series({total.row, others.width}, corrections.other_terms(end),
                  reinterpret_cast<PackedTerm*>(row));
    }
  });
  sources_.gather(corrections.reach(), arithmetic_);
  if (walls_)
    walls_->reflect({&sources_, &corrections, &ends_, strengths.gap_motions},
                    strengths.uniform_flow.real(), arithmetic_);
}

Matrix TwoBodyOperator::far_series(const FarImages& far) const {
  const Index root = geometry_->tree().root();
  Matrix row(1, std::size_t{4} * sources_.cell_width());
  const Series incoming{row.data(), sources_.cell_width()};
  far.add(sources_[root], geometry_->tree()[root].radius, incoming);
  if (walls_) walls_->add_far(far, incoming);
  return row;
}

void TwoBodyOperator::radiate(const Corrections& corrections, const double* modes,
                              const Strengths& strengths, PairPart part) {
  sum_disks(corrections, modes, strengths, part, false);
}

Complex TwoBodyOperator::uniform_flow(const Strengths& strengths) const {
  return walls_ ? 0 : strengths.uniform_flow + geometry_->log_length / (4 * pi) * net_force();
}

void TwoBodyOperator::set_own_velocity(Index disk, ConstModes modes, const Strengths& strengths,
                                       Modes velocity) const {
  if (modes.row != velocity.row) copy_modes(modes, velocity);
  if (!strengths.uncorrected.empty()) add_modes(strengths.uncorrected[disk], velocity);
  velocity.clear_rigid();
  const RigidLoad& load = strengths.loads[disk];
  const double radius = geometry_->radius(disk);
  const double logarithm = 1 - 2 * std::log(radius);
  velocity.set(0, logarithm * load.linear / (8 * pi) + uniform_flow(strengths));
  velocity.spin() =
      load.angular / (4 * pi * radius) + (logarithm + 1) * radius * load.stream / (8 * pi);
  for (const Index end : geometry_->close.ends[disk]) {
    velocity.add(0, effects_[end].velocity);
    velocity.spin() += effects_[end].spin_speed;
  }
}

void TwoBodyOperator::apply(const Corrections& corrections, const double* modes,
                            const Strengths& strengths, double* velocities) {
  sum_disks(corrections, modes, strengths, PairPart::flow, true);
  const CircleTree& tree = geometry_->tree();
  Matrix outside;
  if (const std::optional<FarImages>& far = geometry_->domain->far_images) {
    outside = far_series(*far);
    far->shrink({outside.data(), sources_.cell_width()}, tree[tree.root()].radius);
  }
  if (!targets_) targets_.emplace(tree, geometry_->plan, sources_.cell_width());
  TargetSeries& targets = *targets_;
  targets.scatter(
      sources_, outside.data(),
      walls_ ? walls_->surroundings(tree, geometry_->domain->wall_plan) : Surroundings{});

  const RowLayout& layout = corrections.modes();
  parallel_chunks(geometry_->size(), 32, [&](std::size_t begin, std::size_t end) {
    Arrivals arrivals;
    arrivals.shifts.reserve(64);
    arrivals.packed.reserve(64);
    for (auto disk = static_cast<Index>(begin); disk < end; ++disk) {
      const auto velocity = layout.at<Modes>(velocities, disk);
      // A close partner acts only through what their shared correction has not cancelled.
      geometry_->close.for_each_of(disk, [&](std::size_t k, int side) {
        const PairFrame& pair = geometry_->close.frames[k];
        if (pair.at_wall()) return;
        const std::size_t partner = 2 * k + 1 - side;
        const Modes rest = ends_[partner];
        const Shift shift{{rest.row, rest.width},
                          pair.radius(1 - side),
                          -pair.offset(side),
                          corrections.other_terms(partner),
                          corrections.received_terms(disk)};
        if (is_packed(corrections, partner)) {
          arrivals.packed.push_back(PackedShift::of(reinterpret_cast<const PackedTerm*>(rest.row),
                                                    shift.source_radius, shift.offset,
                                                    shift.source_terms, shift.target_terms));
        } else {
          arrivals.shifts.push_back(shift);
        }
      });
      const Series incoming{thread_scratch<TwoBodyOperator>(velocity.size()), velocity.width};
      targets.collect(sources_, disk, true, arrivals, incoming);
      for (const Index end : geometry_->close.ends[disk]) {
        if (!walls_ || end / 2 < geometry_->close.first_at_wall) continue;
        walls_->add_own(end / 2, {ends_[end].row, ends_[end].width}, corrections.other_terms(end),
                        corrections.received_terms(disk), incoming);
      }
      set_own_velocity(disk, layout.at<ConstModes>(modes, disk), strengths, velocity);
      add_incoming_to_modes(incoming.row, incoming.width, velocity.row);
    }
  });
}

}  // namespace peanut::stokes
