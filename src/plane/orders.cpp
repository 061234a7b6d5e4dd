#include "plane/orders.hpp"

#include <algorithm>
#include <bit>

#include "numerics/matrix.hpp"
#include "plane/fmm/translation.hpp"
#include "plane/tuning.hpp"

namespace peanut {
namespace {

int whole_blocks(double terms) {
  return round_up(static_cast<int>(std::min<double>(terms, max_width)), lane_block);
}

}  // namespace

int disk_width(double rate, int level) {
  int width = 0;
  for (int below = std::min(level, lowest_level); below <= level; ++below)
    width = std::max(width + lane_block,
                     whole_blocks(lane_block * below * accuracy::usual_rate / rate));
  return width;
}

int data_width(double terms, int level) {
  return whole_blocks(terms + lane_block * (level - lowest_level));
}

// Their error falls only as a power of the width, so it takes a factor for a change to show it.
int unresolved_width(int level) { return whole_blocks(std::ldexp(16.0, level)); }

int cell_width(int level) { return std::min(lane_block * level, max_cell_width); }

// The modes of a narrow gap grow as their cube before they decay, so a disk needs more terms than a
// cell, whose gaps lie deep within its circle.
Precision precision_of(Product product, int level) {
  if (product == Product::rough)
    return {speed::rough_decay, {speed::rough_cell_terms, speed::rough_disk_terms}, lowest_level};
  if (product != Product::exact) {
    const int cell_terms =
        product == Product::firm ? speed::firm_cell_terms : speed::fine_cell_terms;
    return {
        speed::fine_decay, {cell_terms, speed::fine_disk_terms}, std::min(level, lowest_level + 1)};
  }
  constexpr double last_digit = 34.5;  // of double precision
  return {std::min(accuracy::decay_per_level * level + 1, last_digit),
          {cell_width(level), lane_block * (level + 1)}};
}

Precision harmonic_precision(Product product, int level) {
  Precision precision = precision_of(product, level);
  const int terms = static_cast<int>(precision.decay / -std::log(Plan::separation));
  precision.reach = {std::min(terms, precision.reach.cell), terms + 3, 2};
  return precision;
}

Precision field_precision(double tolerance, int level) {
  const int reach_level =
      std::max(level, checking_level(std::max(tolerance, tightest_boundary_error)) + 1);
  // A solve whose loads dwarf its speeds has climbed higher, and its flow must keep up.
  const double wanted = std::min(tolerance, std::exp(accuracy::field_pole_decay / 2 -
                                                     precision_of(Product::exact, level).decay));
  return {accuracy::field_pole_decay - std::log(std::max(wanted, accuracy::tightest_field)),
          precision_of(Product::exact, reach_level).reach};
}

TaperOrder taper_order(double reach, double decay, int least_width) {
  constexpr double farthest = 2;  // the other side of the disk itself
  // The logarithm of the radius and the angle count alike.
  const double distance = std::min(reach, farthest) / (1 + std::min(reach, farthest) / 4);
  int width = std::max(least_width,
                       whole_blocks((decay + 1) / (accuracy::taper_decay_per_term * distance)));
  // Wide tapers are shared, at the cost of an eighth more terms.
  width = round_up(width,
                   std::max(1, static_cast<int>(std::bit_floor(static_cast<unsigned>(width)) / 8)));
  return {width, static_cast<int>(std::min(accuracy::taper_sharpness_per_term * distance * width,
                                           accuracy::sharpest_taper))};
}

}  // namespace peanut
