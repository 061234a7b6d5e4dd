// Corrects several pairs at once, one in each SIMD lane.
#include <algorithm>

#include "stokes/pair/correction.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "stokes/pair/batch.cpp"
#include <hwy/foreach_target.h>

#include "stokes/pair/segment-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace peanut::HWY_NAMESPACE {
namespace {

/// Where a pair's lubrication flow has its sources.
struct ContactSources {
  ContactSources() = default;
  HWY_INLINE ContactSources(const PairTask& task, PairPart part) {
    const LubricationFlow lubrication(*task.profile, task.motion);
    const GapStiffness& stiffness = task.pair->stiffness();
    on_first_side = lubrication.on_first_side();
    RigidLoad focused;
    if (task.correction->segment_nodes == 0) {
      focused = stiffness.load(task.motion);
    } else if (part == PairPart::flow) {
      spread = lubrication.sources();
      return;
    } else {
      RigidMotion free = task.motion;
      free.stream = stiffness.free_flux(free);
      spread = LubricationFlow(*task.profile, free).sources();
      focused = stiffness.load({0, 0, task.motion.stream - free.stream});
    }
    at_foci = true;
    for (int side = 0; side < 2; ++side) loads[side] = task.pair->load_on(side, focused);
  }

  RigidMotion on_first_side;
  SegmentSources spread{};
  std::array<RigidLoad, 2> loads{};
  bool at_foci = false;
};

/// The motion that side 1's outgoing modes give a free disk in the place of side 0 (Faxen's law).
template <class V>
class Carried {
 public:
  /// `x` is the radius of side 1 over the distance.
  HWY_INLINE Carried(V x, V distance, V terms)
      : x_(x), inverse_(splat<V>(1) / distance), terms_(terms) {}

  /// Takes q and p of harmonic j + 1, for each j in turn and as often as there are flows.
  HWY_INLINE void add(int j, const Twin<V>& own) {
    power_ = j == 0 ? splat<V>(1) : power_ * x_;
    const V m = splat<V>(j);
    const ComplexLanes<V> q = times(own.first, hn::IfThenElseZero(m < terms_, power_));
    const V bent =
        m * hn::NegMulAdd(m + splat<V>(1), inverse_ * inverse_, hn::NegMulAdd(x_, x_, splat<V>(1)));
    velocity_ = add_multiple(hn::IfThenElseZero(splat<V>(j + 2) < terms_, power_ * x_ * x_),
                             own.second, add_multiple(bent, q, plus(velocity_, conj(q))));
    spin_ = hn::MulAdd(m, q.im, spin_);
  }

  /// About the centre of side 0, in the pair's frame.
  HWY_INLINE void store(RigidMotion* motions) const {
    const Spilled<V> x(velocity_.re);
    const Spilled<V> y(velocity_.im);
    const Spilled<V> spin(spin_ * inverse_);
    for (int k = 0; k < lanes_of<V>; ++k) motions[k] = {{-x[k], -y[k]}, 2 * spin[k]};
  }

 private:
  V x_;
  V inverse_;
  V terms_;
  V power_ = splat<V>(1);
  ComplexLanes<V> velocity_ = zero_lanes<V>();
  V spin_ = splat<V>(0);
};

template <class V>
class Batch {
 public:
  static constexpr int width = lanes_of<V>;

  HWY_INLINE Batch(std::span<const PairTask> tasks, PairPart part)
      : count_(static_cast<int>(tasks.size())), part_(part) {
    for (int k = 0; k < width; ++k) {
      tasks_[k] = &tasks[std::min(k, count_ - 1)];
      if (k < count_) contacts_[k] = ContactSources(*tasks_[k], part);
      relative_[k] = tasks_[k]->motion;
    }
  }

  HWY_INLINE void run() {
    const int head = largest([&](int k) { return plan(k).sum.head; });
    const int tail = largest([&](int k) { return plan(k).sum.tail; });
    const int carried_terms = largest([&](int k) { return plan(k).carried_terms; });
    const auto terms = [&](int k, int side) {
      return std::max(tasks_[k]->inputs[side].width, plan(k).widths[side]);
    };
    const int most[2] = {largest([&](int k) { return terms(k, 0); }),
                         largest([&](int k) { return terms(k, 1); })};
    const int capacity = std::max(most[0], most[1]) + lane_block;
    Arena<V> arena(Reflector<V>::scratch(head + tail, capacity) + std::size_t{10} * capacity);
    slots_ = arena.template take<Twin<V>>(capacity);
    harmonics_ = arena.template take<Twin<V>>(capacity);
    tapers_ = arena.template take<V>(2 * capacity);

    const auto frame = [&](int k) -> const PairFrame& { return *tasks_[k]->pair; };
    const SideLanes<V> sides[2] = {{frame, [](int) { return 0; }}, {frame, [](int) { return 1; }}};
    Reflector<V> reflector([&](int k) -> const Bipolar& { return shape(k); },
                           [&](int k) -> const HarmonicSum& { return plan(k).sum; }, head, tail,
                           arena);
    const V distance = from_lanes<V>([&](int k) { return shape(k).distance(); });
    // The smaller disk's modes converge fast on the larger, and the rest is in closed form.
    Carried<V> carried(from_lanes<V>([&](int k) { return shape(k).radius[1]; }) / distance,
                       distance, from_lanes<V>([&](int k) { return plan(k).carried_terms; }));
    ComplexLanes<V> firsts[2] = {zero_lanes<V>(), zero_lanes<V>()};
    const bool at_wall = frame(0).at_wall();
    if (at_wall) reflector.receive_wall(sides[0], arena);
    for (int side = at_wall ? 1 : 0; side < 2; ++side) {
      const auto row = [&](int k) { return tasks_[k]->inputs[side]; };
      const int inputs = largest([&](int k) { return row(k).width; });
      load_slots(
          row, [&](int k) { return row(k).width; }, inputs, slots_);
      const int to_carry = side * carried_terms;
      const FocusSums<V> focus(sides[side], slots_, inputs,
                               [&](int j, const Twin<V>& own, const Twin<V>& split) HWY_ATTR {
                                 harmonics_[j] = split;
                                 if (j < to_carry) carried.add(j, own);
                               });
      harmonics_[inputs] = harmonics_[inputs + 1] = {zero_lanes<V>(), zero_lanes<V>()};
      firsts[side] = focus.first_harmonic();
      focus.motions(sides[side], count_, [&](int k, const RigidMotion& motion) HWY_ATTR {
        relative_[k] = relative_[k] - frame(k).relative_motion(side, motion);
      });
      reflector.receive(side, sides[side], harmonics_, inputs,
                        from_lanes<V>([&](int k) { return terms(k, side); }), most[side], arena);
    }
    reflector.reflect();
    for (int side = at_wall ? 1 : 0; side < 2; ++side) {
      const int outputs = largest([&](int k) { return plan(k).widths[side]; });
      reflector.send(
          side, sides[side],
          reflector.first_echo(sides[side], firsts[side], sides[1 - side], firsts[1 - side]),
          harmonics_, outputs);
      for (int j = 0; j < side * carried_terms; ++j) carried.add(j, harmonics_[j]);
      store_stresslets(side, sides[side]);
      compress(side, sides[side], outputs);
      store_rows([&](int k) { return tasks_[k]->outputs[side]; }, outputs);
    }
    if (at_wall) return finish_at_wall(sides);
    RigidMotion motions[width];
    carried.store(motions);
    for (int k = 0; k < count_; ++k)
      finish(k, move_motion(motions[k], -shape(k).center[0]) + contacts_[k].on_first_side);
  }

 private:
  [[nodiscard]] const PairCorrection& plan(int k) const { return *tasks_[k]->correction; }
  [[nodiscard]] const Bipolar& shape(int k) const { return tasks_[k]->pair->shape(); }

  template <class Value>
  [[nodiscard]] HWY_INLINE int largest(const Value& value) const {
    int most = 0;
    for (int k = 0; k < count_; ++k) most = std::max<int>(most, value(k));
    return most;
  }

  HWY_INLINE void store_stresslets(int side, const SideLanes<V>& own) const {
    const ComplexLanes<V> mode = times_conj(times(own.axis, own.axis), harmonics_[1].first);
    const Spilled<V> re(mode.re);
    const Spilled<V> im(mode.im);
    for (int k = 0; k < count_; ++k) tasks_[k]->effects[side].stresslet = {re[k], im[k]};
  }

  /// Entry j becomes the factor on harmonic j + 1.
  template <class Taper, class Width>
  HWY_INLINE void load_taper(const Taper& taper, const Width& terms, int count, V* factors) const {
    for (int j = 0; j < count; j += 4) {
      V four[4];
      load_columns([&](int k) { return j < terms(k) ? taper(k) + j + 2 : no_entries; }, four);
      for (int i = 0; i < 4; ++i) factors[j + i] = four[i];
    }
  }

  /// From the harmonics to the slots: adds the lubrication flow, tapers, and turns back.
  HWY_INLINE void compress(int side, const SideLanes<V>& own, int count) {
    load_taper([&](int k) { return plan(k).tapers[side]; },
               [&](int k) { return plan(k).widths[side]; }, count, tapers_);
    if (largest([&](int k) { return contacts_[k].at_foci; }) > 0) {
      FocusSources<V> sources(own,
                              [&](int k) -> const RigidLoad& { return contacts_[k].loads[side]; });
      for (int j = 0; j < count; ++j) {
        const Twin<V> added = sources.next(j);
        harmonics_[j] = {plus(harmonics_[j].first, added.first),
                         plus(harmonics_[j].second, added.second)};
      }
    }
    for (int j = 0; j < count; ++j)
      harmonics_[j] = {times(harmonics_[j].first, tapers_[j]),
                       times(harmonics_[j].second, tapers_[j])};
    spread_and_turn(side, own, count);
  }

  void spread_and_turn(int side, const SideLanes<V>& own, int count) {
    const auto spread_terms = [&](int k) {
      return plan(k).segment_nodes > 0 ? plan(k).segment_widths[side] : 0;
    };
    const int spread = largest(spread_terms);
    if (spread > 0) {
      load_taper([&](int k) { return plan(k).segment_tapers[side]; }, spread_terms, spread,
                 tapers_);
      SegmentModes<V> segment(
          side, [&](int k) -> const Bipolar& { return shape(k); },
          [&](int k) -> const SegmentSources& { return contacts_[k].spread; },
          [&](int k) { return plan(k).segment_nodes; });
      for (int j = 0; j < spread; ++j) {
        const Twin<V> added = segment.next(j);
        // Past its own taper, a lane's powers may have overflowed.
        const auto within = tapers_[j] > splat<V>(0);
        harmonics_[j] = {
            add_multiple(tapers_[j], only(within, added.first), harmonics_[j].first),
            add_multiple(tapers_[j], only(within, added.second), harmonics_[j].second)};
      }
    }
    fill_slots(own, count, slots_, [&](int j) HWY_ATTR { return harmonics_[j]; });
  }

  template <class Row>
  HWY_INLINE void store_rows(const Row& row_of, int count) const {
    alignas(32) double discarded[4];
    for (int m = 0; m < count; m += 4) {
      double* starts[width];
      std::ptrdiff_t widths[width];
#pragma GCC unroll 8
      for (int k = 0; k < width; ++k) {
        const Modes row = row_of(k);
        const bool within = k < count_ && m < row.width;
        starts[k] = within ? row.row + m : discarded;
        widths[k] = within ? row.width : 0;
      }
      for_each_quarter(slots_ + m, [&](int quarter, V(&four)[4]) HWY_ATTR {
        store_columns(four, [&](int k) HWY_ATTR { return starts[k] + quarter * widths[k]; });
      });
    }
    for (int k = 0; k < count_; ++k) {
      const Modes row = row_of(k);
      for (int m = count; m < row.width; m += lanes) {
        for (int quarter = 0; quarter < 4; ++quarter)
          store(all(0.0), row.row + quarter * row.width + m);
      }
    }
  }

  void finish_at_wall(const SideLanes<V> (&sides)[2]) {
    for (int side = 0; side < 2; ++side) {
      const int count = largest([&](int k) { return plan(k).segment_widths[side]; });
      for (int j = 0; j < count; ++j) harmonics_[j] = {zero_lanes<V>(), zero_lanes<V>()};
      spread_and_turn(side, sides[side], count);
      store_rows([&](int k) { return side == 0 ? tasks_[k]->outputs[0] : tasks_[k]->half; }, count);
    }
    for (int k = 0; k < count_; ++k) finish(k, {});
  }

  /// `first` is the motion of side 0, about the origin.
  HWY_INLINE void finish(int k, const RigidMotion& first) const {
    const PairTask& task = *tasks_[k];
    for (int side = task.pair->first_side(); side < 2; ++side) {
      const RigidMotion moved =
          move_motion(side == 0 ? first : first + relative_[k], shape(k).center[side]);
      task.effects[side].velocity = moved.linear * task.pair->axis(0);
      task.effects[side].spin_speed = moved.angular * shape(k).radius[side];
      if (!contacts_[k].at_foci) continue;
      RigidLoad load = contacts_[k].loads[side];
      if (part_ == PairPart::pressure) load.stream = 0;
      add_load(task.outputs[side], load, task.pair->radius(side));
    }
  }

  int count_;
  PairPart part_;
  const PairTask* tasks_[width];
  ContactSources contacts_[width];
  /// What is left of each pair's relative motion.
  RigidMotion relative_[width];
  Twin<V>* slots_ = nullptr;
  Twin<V>* harmonics_ = nullptr;
  V* tapers_ = nullptr;
};

template <class Real>
HWY_INLINE void correct_in(std::span<const PairTask> tasks, PairPart part) {
  using Lanewise = Batch<Column<Real>>;
  const FlushedToZero scope;
  for (std::size_t first = 0; first < tasks.size(); first += Lanewise::width)
    Lanewise(tasks.subspan(first, std::min<std::size_t>(Lanewise::width, tasks.size() - first)),
             part)
        .run();
}

void correct_double(std::span<const PairTask> tasks, PairPart part) {
  correct_in<double>(tasks, part);
}
void correct_single(std::span<const PairTask> tasks, PairPart part) {
  correct_in<float>(tasks, part);
}

}  // namespace
}  // namespace peanut::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace peanut::stokes {

HWY_EXPORT(correct_double);
HWY_EXPORT(correct_single);

void correct_pairs(std::span<const PairTask> tasks, PairPart part, Arithmetic arithmetic) {
  // The recurrences lose digits as the square of their length.
  constexpr int most_single_terms = 128;
  const bool single =
      arithmetic == Arithmetic::single && std::ranges::all_of(tasks, [](const PairTask& task) {
        return std::ranges::max(task.correction->widths) <= most_single_terms &&
               !task.pair->shape().is_deep();
      });
  (single ? HWY_DYNAMIC_DISPATCH(correct_single) : HWY_DYNAMIC_DISPATCH(correct_double))(tasks,
                                                                                         part);
}

}  // namespace peanut::stokes
#endif
