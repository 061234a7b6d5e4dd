#pragma once

#include "pair/bipolar.hpp"
#include "stokes/modes.hpp"

namespace peanut {

/// Everything but the pair's own shape that fixes its compressed operator.
struct PairSettings {
  int width = 0;
  double accuracy = 0;
  /// In radii of the larger disk.
  double probe_radius = 1;
  double close_gap = 0.2;
  /// Nodes on a quarter of the peanut.
  int peanut_nodes = 0;
  /// If not zero, the correction comes from the paper's image-enhanced sources.
  int fine_sources = 0;
  int ellipse_sources = 0;
};

/// A pair's operator maps a row of 8 * width numbers to another. The row holds four half rows of
/// modes, each in its side's own frame: even 0, even 1, odd 0, odd 1. The operator is block
/// diagonal, with one block for each parity. For equal disks the row instead holds the half sums
/// and half differences of the sides, which gives four blocks.
///
/// Slots that no force-free mode uses carry more. In: that side's rigid motion about the origin,
/// and the strength of balanced_vortices. Out: that side's rigid motion, and its true stresslet.
namespace pair_slot {
inline int linear() { return 0; }
inline int angular(int width) { return width + 1; }
inline int stream(int width) { return width; }
inline int vortices(int width) { return width - 1; }
inline int stresslet(int width) { return width; }
}  // namespace pair_slot

/// The blocks, stacked, as [input][output]: the fine correction fitted on the peanut by the modes
/// of both disks.
Matrix compress_pair(const Bipolar& pair, const PairSettings& settings);

}  // namespace peanut
