// A close pair's flow beyond its disks' own modes, compressed to modes on the two disks.
#pragma once

#include <span>

#include "plane/harmonic_sum.hpp"
#include "stokes/pair/frame.hpp"

namespace peanut::stokes {

/// What a pair's flow does to one of its own disks.
struct SideEffect {
  Complex velocity;
  /// Of the surface.
  double spin_speed = 0;
  /// The true mode -1, without the lubrication flow.
  Complex stresslet;
};

enum class PairPart {
  flow,
  /// Good for the pressure alone: without the vortices that carry its jump across the gap.
  pressure,
};

inline constexpr int least_segment_nodes = 3;
inline constexpr int most_segment_nodes = 12;

/// Gauss's rules by their count, padded with zeros.
struct SegmentRule {
  std::array<double, most_segment_nodes> nodes;
  std::array<double, most_segment_nodes> weights;
};
using SegmentRules = std::array<SegmentRule, most_segment_nodes + 1>;
const SegmentRules& segment_rules();

/// How a pair is corrected. The true modes converge slowly, since their images pile up at the gap.
/// A smooth taper makes them converge fast everywhere but in the neck, which no third disk enters.
struct PairCorrection {
  PairCorrection() = default;
  /// For disks with `inputs` modes, to about exp(-decay) further than `neck` from the middle of the
  /// gap. Each side gets at least `least` modes.
  PairCorrection(const PairFrame& pair, std::array<int, 2> inputs, std::array<int, 2> least,
                 double neck, double decay);

  HarmonicSum sum;
  std::array<const double*, 2> tapers{};
  std::array<const double*, 2> segment_tapers{};
  std::array<int, 2> widths{};
  std::array<int, 2> segment_widths{};
  /// Zero where the lubrication flow's sources stay at the foci.
  int segment_nodes = 0;
  int carried_terms = 0;
};

/// One pair's share of a product.
struct PairTask {
  const PairFrame* pair;
  const LubricationProfile* profile;
  const PairCorrection* correction;
  std::array<ConstModes, 2> inputs;
  RigidMotion motion;
  /// At least as wide as the correction.
  std::array<Modes, 2> outputs;
  /// Of both sides.
  SideEffect* effects;
  /// At a wall, side 0 has no input. Its output is only the twin's half of a lubrication flow that
  /// is spread along the segment, and this takes the disk's half once more. The wall's image gives
  /// all the rest.
  Modes half{};
};

/// The most pairs that are corrected together. Alike ones waste the least.
inline constexpr std::size_t pairs_per_batch = 8;

/// Overwrites each task's outputs and effects with the two-body correction of its force-free
/// inputs, and the lubrication flow of its motion. Either all are at walls, or none.
void correct_pairs(std::span<const PairTask> tasks, PairPart part, Arithmetic arithmetic);

}  // namespace peanut::stokes
