#include "stokes/basis/operator.hpp"

#include "numerics/dense.hpp"
#include "stokes/modes/conversions.hpp"

namespace peanut {

void Strengths::add(const Strengths& other) {
  for (std::size_t i = 0; i < loads.size(); ++i) loads[i] += other.loads[i];
  for (std::size_t k = 0; k < contacts.size(); ++k) contacts[k] += other.contacts[k];
  uniform_flow += other.uniform_flow;
  if (other.uncorrected.empty()) return;
  if (uncorrected.empty()) uncorrected = Matrix(loads.size(), other.uncorrected.columns());
  add_scaled(1, other.uncorrected.data(), uncorrected.data(), uncorrected.size());
}

namespace {

void add_uncorrected(const Strengths& strengths, std::size_t disk, Modes modes) {
  if (strengths.uncorrected.empty()) return;
  const std::size_t part = strengths.uncorrected.columns() / 4;
  for (std::size_t k = 0; k < 4; ++k) {
    for (std::size_t m = 0; m < part; ++m) {
      modes.row[k * modes.width + m] += strengths.uncorrected[disk][k * part + m];
    }
  }
}

}  // namespace

TwoBodyOperator::TwoBodyOperator(const Geometry& geometry, const Basis& basis, double log_length)
    : geometry_(&geometry),
      basis_(&basis),
      log_length_(geometry.far_images ? 0 : log_length),
      width_(basis.orders.width),
      row_(std::size_t{4} * width_),
      corrections_(2 * geometry.close.frames.size(), row_, Uninitialized{}),
      sources_(geometry.tree(), width_, basis.orders.cell_width),
      targets_(geometry.tree(), geometry.plan, basis.orders.cell_width) {}

void TwoBodyOperator::correct_pairs(const double* modes, const Strengths& strengths,
                                    Product product) {
  const bool smooth_pressure = product == Product::smooth_pressure;
  const std::vector<PairOperators::Batch>& batches =
      (product == Product::rough && basis_->rough ? *basis_->rough : basis_->exact).batches();
  const std::vector<PairFrame>& frames = geometry_->close.frames;
  const std::size_t half = row_ / 2;
  parallel_chunks(batches.size(), 2, [&](std::size_t begin, std::size_t end) {
    // The padding keeps the rows in different cache sets.
    const auto make = [&] { return Matrix(PairOperators::batch_size, 2 * row_ + lane_block, {}); };
    Matrix inputs = make();
    Matrix scratch = make();
    Matrix outputs = make();
    for (const PairOperators::Batch& batch : std::span(batches).subspan(begin, end - begin)) {
      for (std::size_t k = 0; k < batch.pairs.size(); ++k) {
        const PairFrame& pair = frames[batch.pairs[k]];
        for (int side = 1; side >= 0; --side) {
          const Modes own{scratch.data(), width_};
          rotate_modes(modes + pair.disk(side) * row_, width_, pair.axis(side), own.row);
          own.clear_rigid();
          std::copy_n(own.row, half, inputs[k] + side * half);
          std::copy_n(own.row + half, half, inputs[k] + row_ + side * half);
        }
        const RigidMotion& motion = strengths.contacts[batch.pairs[k]];
        double* odd = inputs[k] + row_;
        inputs[k][pair_slot::linear()] = -motion.linear.real();
        odd[pair_slot::linear()] = -motion.linear.imag();
        odd[pair_slot::angular(width_)] = -motion.angular;
        odd[pair_slot::stream(width_)] = -motion.stream;
        if (smooth_pressure)
          odd[pair_slot::vortices(width_)] = pair.stiffness().load(motion).stream;
      }
      batch.apply(inputs, scratch, outputs);
      for (std::size_t k = 0; k < batch.pairs.size(); ++k) {
        for (int side = 0; side < 2; ++side) {
          double* correction = corrections_[std::size_t{2} * batch.pairs[k] + side];
          std::copy_n(outputs[k] + side * half, half, scratch.data());
          std::copy_n(outputs[k] + row_ + side * half, half, scratch.data() + half);
          rotate_modes(scratch.data(), width_, std::conj(frames[batch.pairs[k]].axis(side)),
                       correction);
        }
      }
    }
  });
}

Complex TwoBodyOperator::correction_stresslet(std::size_t pair, int side) const {
  // Its slot turns as a mode 0 would, one power of the axis short of mode -1.
  const double* row = corrections_[2 * pair + side] + pair_slot::stresslet(width_);
  return Complex(row[0], row[row_ / 2]) * geometry_->close.frames[pair].axis(side);
}

void TwoBodyOperator::radiate(const double* modes, const Strengths& strengths, Product product) {
  const bool smooth_pressure = product == Product::smooth_pressure;
  correct_pairs(modes, strengths, product);
  parallel_chunks(geometry_->size(), 256, [&](std::size_t begin, std::size_t end) {
    Matrix scratch(1, row_, Uninitialized{});
    const Modes total{scratch.data(), width_};
    for (std::size_t disk = begin; disk < end; ++disk) {
      std::copy_n(modes + disk * row_, row_, total.row);
      RigidLoad load = strengths.loads[disk];
      geometry_->close.for_each_of(disk, [&](std::size_t k, int side) {
        add_scaled(1, corrections_[2 * k + side], total.row, row_);
        if (!smooth_pressure) return;
        const PairFrame& pair = geometry_->close.frames[k];
        const double jump = pair.stiffness().load(strengths.contacts[k]).stream;
        load.linear += jump * balancing_force(pair.offset(0) / pair.unit());
      });
      add_uncorrected(strengths, disk, total);
      total.clear_rigid();
      if (smooth_pressure) load.stream = 0;
      add_load(total, load, geometry_->radius(disk));
      modes_to_outgoing(total.row, width_, sources_.leaf(static_cast<Index>(disk)));
    }
  });
  const int reach = sources_.cell_width();
  sources_.gather(product == Product::rough ? std::clamp(reach / 2, 12, 16) : reach);
}

Complex TwoBodyOperator::uniform_flow(const Strengths& strengths) const {
  return strengths.uniform_flow + log_length_ / (4 * pi) * net_force();
}

void TwoBodyOperator::set_own_velocity(Index disk, const double* modes, const Strengths& strengths,
                                       Modes velocity) const {
  std::copy_n(modes + disk * row_, row_, velocity.row);
  add_uncorrected(strengths, disk, velocity);
  velocity.clear_rigid();
  const RigidLoad& load = strengths.loads[disk];
  const double radius = geometry_->radius(disk);
  const double logarithm = 1 - 2 * std::log(radius);
  velocity.set(0, logarithm * load.linear / (8 * pi) + uniform_flow(strengths));
  velocity.spin() =
      load.angular / (4 * pi * radius) + (logarithm + 1) * radius * load.stream / (8 * pi);
  geometry_->close.for_each_of(disk, [&](std::size_t pair, int side) {
    velocity.add(0, correction(pair, side)[0]);
    velocity.spin() += correction(pair, side).spin();
  });
}

void TwoBodyOperator::apply(const double* modes, const Strengths& strengths, Product product,
                            double* velocities) {
  radiate(modes, strengths, product);
  const CircleTree& tree = geometry_->tree();
  Matrix outside;
  if (geometry_->far_images) {
    outside = Matrix(1, std::size_t{4} * sources_.cell_width());
    geometry_->far_images->add(sources_[tree.root()], tree[tree.root()].radius,
                               {outside.data(), sources_.cell_width()});
  }
  targets_.scatter(sources_, outside.data());

  // A partner's own modes cancel, so only its corrections and loads are left.
  const int partner_terms = product == Product::rough ? basis_->rough_width : width_;
  parallel_chunks(geometry_->size(), 32, [&](std::size_t begin, std::size_t end) {
    std::vector<Shift> shifts;
    shifts.reserve(64);
    Matrix scratch(2, row_, Uninitialized{});
    Matrix partners;
    for (auto disk = static_cast<Index>(begin); disk < end; ++disk) {
      const std::size_t close_count = geometry_->close.ends[disk].size();
      if (partners.rows() < close_count) partners = Matrix(close_count + 6, row_, Uninitialized{});
      // A close partner acts only through what their shared correction has not cancelled.
      geometry_->close.for_each_of(disk, [&](std::size_t k, int side) {
        const PairFrame& pair = geometry_->close.frames[k];
        const Index partner = pair.disk(1 - side);
        const Modes cancelled{scratch[0], width_};
        std::copy_n(modes + partner * row_, row_, cancelled.row);
        add_scaled(1, corrections_[2 * k + 1 - side], cancelled.row, row_);
        cancelled.clear_rigid();
        modes_to_outgoing(cancelled.row, width_, scratch[1]);
        double* rest = partners[shifts.size()];
        std::copy_n(sources_[partner].row, row_, rest);
        add_scaled(-1, scratch[1], rest, row_);
        shifts.push_back(
            {{rest, width_}, tree[partner].radius, -pair.offset(side), partner_terms, width_});
      });
      targets_.collect(sources_, disk, true, shifts, {scratch[0], width_});
      const Modes velocity{velocities + disk * row_, width_};
      set_own_velocity(disk, modes, strengths, velocity);
      add_incoming_to_modes(scratch[0], width_, velocity.row);
    }
  });
}

}  // namespace peanut
