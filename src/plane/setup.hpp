#pragma once

#include "peanut/options.hpp"
#include "plane/fmm/far_images.hpp"
#include "plane/geometry/close_pairs.hpp"
#include "plane/orders.hpp"

namespace peanut {

inline constexpr int most_threads = 1024;

/// Throws InputError unless a count lies in a range, or is zero for the default.
void require_count(const char* name, int value, int least, int most);
/// Throws InputError unless there is a value for each disk, or none.
void require_one_each(const char* name, std::size_t values, std::size_t disks);

/// Bytes that a solve needs beside its network and its Krylov basis. `terms` is the sum of all
/// disks' widths, and `pair_terms` that of both sides of all close pairs.
double working_bytes(std::size_t disks, std::size_t close_pairs, double terms, double pair_terms);

/// What every equation knows of its disks, whatever the level. All but `disks` is in the order of
/// the tree.
struct PlaneSetup : Crowding {
  /// Throws InputError for unusable values, and for more disks than any solve has memory for.
  PlaneSetup(std::span<const Disk> input, const Options& chosen);

  [[nodiscard]] Index size() const { return arrangement.size(); }
  [[nodiscard]] const CircleTree& tree() const { return arrangement.tree; }
  [[nodiscard]] double radius(std::size_t disk) const {
    return arrangement.tree[static_cast<Index>(disk)].radius;
  }
  [[nodiscard]] double unit() const { return arrangement.unit; }
  [[nodiscard]] double reference_length() const {
    return options.reference_length.value_or(arrangement.largest_radius * unit());
  }
  [[nodiscard]] bool is_large() const { return size() > speed::large_from; }
  /// Each disk's number of modes at a level.
  [[nodiscard]] std::vector<int> widths(int level) const;
  /// Throws TooLargeError if a solve of this size does not fit.
  void require_bytes(double bytes) const;
  void show_progress(std::string_view stage, double fraction) const {
    if (options.progress) options.progress(stage, fraction);
  }

  const Stopwatch clock;
  const Options options;
  const std::vector<Disk> disks;
  const Arrangement arrangement;
  /// The smallest radius over the largest.
  const double size_ratio;
  /// By close pair and by disk; see geometry/crowding.hpp.
  std::vector<double> necks;
  std::vector<double> rates;
  /// Every interaction but those of close pairs.
  Plan plan;
  double seconds = 0;

 protected:
  /// An equation's constructor ends with this.
  void plan_products(std::span<const Neighbours> pairs, const Incidence& ends,
                     const std::optional<FarImages>& far_images);
};

}  // namespace peanut
