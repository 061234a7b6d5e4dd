#include "plane/orders.hpp"

#include <algorithm>
#include <bit>

#include "numerics/matrix.hpp"
#include "plane/fmm/translation.hpp"

namespace peanut {
namespace {

int whole_blocks(double terms) {
  return round_up(static_cast<int>(std::min<double>(terms, max_width)), lane_block);
}

}  // namespace

int checking_level(double tolerance) {
  constexpr double digits_per_level = 1.3;  // measured in dense random packings
  return std::max(lowest_level + 1,
                  static_cast<int>(std::ceil(-std::log10(tolerance) / digits_per_level)));
}

int disk_width(double rate, int level) {
  int width = 0;
  for (int below = std::min(level, lowest_level); below <= level; ++below)
    width = std::max(width + lane_block, whole_blocks(lane_block * below * usual_rate / rate));
  return width;
}

std::vector<int> disk_widths(std::span<const double> rates, int level) {
  std::vector<int> widths(rates.size());
  std::ranges::transform(rates, widths.begin(),
                         [&](double rate) { return disk_width(rate, level); });
  return widths;
}

int data_width(double terms, int level) {
  return whole_blocks(terms + lane_block * (level - lowest_level));
}

// Their error falls only as a power of the width, so it takes a factor for a change to show it.
int unresolved_width(int level) { return whole_blocks(std::ldexp(16.0, level)); }

int cell_width(int level) { return std::min(lane_block * level, max_cell_width); }

// The modes of a contact grow as their cube before they decay, so a disk needs more terms than a
// cell, whose contacts lie deep within its circle.
Precision precision_of(Product product, int level) {
  // The cheapest that gain three digits in a cycle: where gaps move little, and where they squeeze.
  if (product == Product::rough) return {5.5, {12, 14}, lowest_level};
  if (product == Product::fine) return {8, {16, 21}, std::min(level, lowest_level + 1)};
  // Where a pressure builds up across the packing, the tree's cells carry far larger loads.
  if (product == Product::firm) return {8, {22, 21}, std::min(level, lowest_level + 1)};
  // In step with what the level's modes resolve, until double precision ends.
  constexpr double decay_per_level = 3.4;
  constexpr double last_digit = 34.5;
  return {std::min(decay_per_level * level + 1, last_digit),
          {cell_width(level), lane_block * (level + 1)}};
}

Precision harmonic_precision(Product product, int level) {
  Precision precision = precision_of(product, level);
  const int terms = static_cast<int>(precision.decay / -std::log(Plan::separation));
  precision.reach = {std::min(terms, precision.reach.cell), terms + 3, 2};
  return precision;
}

Precision field_precision(double tolerance, int level) {
  // Next to a neck, the fourth-order poles of a contact cost three digits.
  constexpr double pole_decay = 7;
  constexpr double promised = 1e-7;
  // Longer tapers would only add rounding within the necks.
  constexpr double tightest = 2e-9;
  const int reach_level = std::max(level, checking_level(std::max(tolerance, promised)) + 1);
  // A solve whose loads dwarf its speeds has climbed higher, and its flow must keep up.
  const double wanted =
      std::min(tolerance, std::exp(pole_decay / 2 - precision_of(Product::exact, level).decay));
  return {pole_decay - std::log(std::max(wanted, tightest)),
          precision_of(Product::exact, reach_level).reach};
}

// The constants are from a search over tapers, for poles at the contact of equal disks, of a disk
// and a wall, and of two large disks with a small one in their wedge.
TaperOrder taper_order(double reach, double decay, int least_width) {
  constexpr double farthest = 2;  // the other side of the disk itself
  const double decay_per_term = 0.33;
  constexpr double sharpness_per_term = 0.42;
  constexpr double sharpest = 45;  // more is lost to rounding
  // The logarithm of the radius and the angle count alike.
  const double distance = std::min(reach, farthest) / (1 + std::min(reach, farthest) / 4);
  int width = std::max(least_width, whole_blocks((decay + 1) / (decay_per_term * distance)));
  // Wide tapers are shared, at the cost of an eighth more terms.
  width = round_up(width,
                   std::max(1, static_cast<int>(std::bit_floor(static_cast<unsigned>(width)) / 8)));
  return {width, static_cast<int>(std::min(sharpness_per_term * distance * width, sharpest))};
}

}  // namespace peanut
