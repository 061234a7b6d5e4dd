#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <functional>
#include <vector>

#include "plane/geometry/arrangement.hpp"

namespace peanut {

/// The terms that one side of a link needs, over those of a link that is only just separated. It is
/// a float cut to four bits of exponent and four of fraction, rounded up.
class Share {
 public:
  static constexpr int codes = 256;

  Share() = default;
  explicit Share(float value)
      : code_(static_cast<std::uint8_t>(std::clamp(
            ((std::bit_cast<int>(value) - 1) >> dropped_bits) + 1 - lowest, 0, codes - 1))) {}

  static float value_of(int code) { return std::bit_cast<float>((code + lowest) << dropped_bits); }
  [[nodiscard]] int code() const { return code_; }

 private:
  static constexpr int dropped_bits = 19;
  static constexpr int lowest = std::bit_cast<int>(0x1p-4F) >> dropped_bits;
  std::uint8_t code_ = 0;
};

/// The terms of a link that is only just separated, by the kind of its source.
struct Reach {
  int cell;
  int leaf;
  /// The stresslet and the flows of its degree reach this term, however far away they act.
  int least = 3;
};

/// A source node, or its periodic image, that acts on a target node.
struct Link {
  Index source;
  std::uint16_t image;
  Share source_share{};
  Share target_share{};

  /// Two leaves too close for the width of a cell.
  [[nodiscard]] bool is_near() const {
    return std::max(source_share.code(), target_share.code()) > Share(1).code();
  }
};

/// Which nodes interact, from a traversal of both trees. It serves every order.
class Plan {
 public:
  /// Series converge at least this fast on a separated link.
  static constexpr double separation = 0.55;

  /// Tells whether a target leaf ignores a near source leaf at a translation.
  using Skip = std::function<bool(Index target, Index source, Complex image)>;

  Plan() = default;
  Plan(const CircleTree& sources, const CircleTree& targets, std::vector<Complex> images,
       const Skip& skip = {});

  std::span<const Link> operator[](Index target) const { return links_[target]; }
  [[nodiscard]] Complex image(const Link& link) const { return images_[link.image]; }

 private:
  std::vector<Complex> images_;
  std::vector<std::vector<Link>> links_;
};

/// Every interaction among disks but those of close pairs.
Plan plan_without_close(const Arrangement& disks, const Closeness& close,
                        std::vector<Complex> images);

}  // namespace peanut
