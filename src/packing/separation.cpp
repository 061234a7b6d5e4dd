// Moves overlapping disks apart. Springs first find any places that fit, or show that the disks
// jam. An augmented Lagrangian then draws each disk back towards its start.
#include <fmt/format.h>

#include <map>
#include <numeric>

#include "packing/fire.hpp"
#include "peanut/errors.hpp"
#include "peanut/suspension.hpp"
#include "plane/geometry/gaps.hpp"

namespace peanut {
namespace {

// In a jam, the unbalanced force on a disk is below this share of a contact's. It is looser than
// packing_balance, which settles the places of a result: this only gives up a push that is stuck,
// and shrinking to a fit repeats that up to 40 times.
constexpr double separation_balance = 3e-4;

class Separator {
 public:
  Separator(std::span<const Disk> disks, double gap, const std::optional<Box>& box,
            const Walls& walls)
      : disks_(disks),
        gap_(gap),
        box_(box),
        bounds_(walls),
        walls_(walls_of(walls)),
        moves_(2 * disks.size()),
        forces_(moves_.size()) {
    list_springs();
  }

  [[nodiscard]] bool can_jam() const { return box_ || area_within(bounds_); }

  /// Whether the last push ended with overlaps that hold each other in balance.
  [[nodiscard]] bool has_jammed() const { return has_jammed_; }

  /// Returns whether all disks now fit.
  bool push_apart(int most_steps) {
    const double balanced = can_jam() ? separation_balance : 0;
    for (Spring& spring : springs_) spring.load = 0;
    Fire fire(moves_.size());
    for (int taken = 0; taken < most_steps; ++taken) {
      const Strain strain = find_forces(0);
      if (strain.fits) return true;
      has_jammed_ = !move(fire, square(balanced) * strain.squared);
      if (has_jammed_) break;
    }
    return false;
  }

  void draw_back() {
    // Of the spring to the start, against 1 for a contact.
    constexpr double stiffness = 0.03;
    constexpr int rounds = 25;
    constexpr int most_steps = 300;
    for (int round = 0; round < rounds; ++round) {
      const double enough = square(1e-3 * stiffness / (1 + round)) * squared_moves();
      Fire fire(moves_.size());
      for (int taken = 0; taken < most_steps; ++taken) {
        find_forces(stiffness);
        if (!move(fire, enough)) break;
      }
      for (Spring& spring : springs_) spring.load = push_of(spring, span_of(spring).distance);
    }
  }

  /// Shrinks jammed disks until they fit, and returns the factor on their radii.
  double shrink_until_loose(int most_steps) {
    for (int round = 0; round < 40; ++round) {
      // Past jamming the energy is about the square of the excess, whose root this extrapolates to.
      const Strain strain = find_forces(0);
      scale_ *= std::max(0.5, 1 - 1.05 * strain.squared / strain.virial - 1e-3);
      if (push_apart(most_steps)) break;
    }
    return scale_;
  }

  [[nodiscard]] double squared_moves() const {
    return std::inner_product(moves_.begin(), moves_.end(), moves_.begin(), 0.0);
  }

  [[nodiscard]] std::vector<Disk> moved() const {
    std::vector<Disk> disks(disks_.begin(), disks_.end());
    for (std::size_t i = 0; i < disks.size(); ++i)
      disks[i].center = to_vec(to_complex(disks[i].center) + move_of(i, moves_));
    return disks;
  }

 private:
  struct Spring {
    std::size_t first;
    std::size_t second;
    Complex arm;    // between the starts, to the image that is near
    double needed;  // the least distance
    double spare;   // pushing this much further ends after a finite number of steps
    int wall = -1;  // it takes the place of the first
    double load = 0;
  };
  struct Span {
    double distance;
    Complex direction;
  };

  struct Strain {
    bool fits = true;
    double squared = 0;
    double virial = 0;
  };

  // Pairs are listed until a disk has moved by this share of its radius.
  static constexpr double skin = 0.15;

  static Complex move_of(std::size_t disk, const std::vector<double>& moves) {
    return {moves[2 * disk], moves[2 * disk + 1]};
  }
  [[nodiscard]] Span span_of(const Spring& spring) const {
    if (spring.wall >= 0) {
      const Complex center =
          to_complex(disks_[spring.second].center) + move_of(spring.second, moves_);
      return {walls_[spring.wall].distance(center), walls_[spring.wall].normal_near(center)};
    }
    const Complex arm = spring.arm + move_of(spring.second, moves_) - move_of(spring.first, moves_);
    const double distance = length(arm);
    return {distance, distance > 0 ? arm / distance : 1};
  }
  [[nodiscard]] double push_of(const Spring& spring, double distance) const {
    return std::max(0.0, spring.load + scale_ * (spring.needed + spring.spare) - distance);
  }

  void list_springs() {
    std::multimap<std::pair<std::size_t, std::size_t>, Spring> loaded;
    for (const Spring& spring : springs_) {
      if (spring.load > 0) loaded.insert({{spring.first, spring.second}, spring});
    }
    const Arrangement arrangement(moved(), box_, bounds_);
    listed_at_ = moves_;
    springs_.clear();
    masses_.assign(moves_.size(), 0);
    for (const Neighbours& pair : arrangement.gaps_within(1.01 * gap_ + 2 * skin, false)) {
      const std::size_t one = arrangement.tree.original(pair.first);
      const std::size_t other = arrangement.tree.original(pair.second);
      const auto [first, second] = std::minmax(one, other);
      const double smaller = disks_[other].radius;
      Spring spring{first,
                    second,
                    pair.offset * (first == one ? arrangement.unit : -arrangement.unit) -
                        move_of(second, moves_) + move_of(first, moves_),
                    disks_[one].radius + (1 + gap_ + 1e-9) * smaller,
                    std::min(0.01 * gap_, 1e-4) * smaller,
                    pair.wall};
      if (pair.at_wall()) {
        spring.arm = 0;
        spring.needed -= smaller;
      }
      if (span_of(spring).distance >
          spring.needed + spring.spare + skin * (disks_[one].radius + smaller))
        continue;
      for (auto [earlier, end] = loaded.equal_range({first, second}); earlier != end; ++earlier) {
        if (earlier->second.wall == spring.wall &&
            length(earlier->second.arm - spring.arm) < smaller)
          spring.load = earlier->second.load;
      }
      for (const std::size_t k : {2 * first, 2 * first + 1, 2 * second, 2 * second + 1})
        masses_[k] += 1.0 / 6;
      springs_.push_back(spring);
    }
    for (double& mass : masses_) mass = std::max(mass, 1.0);
  }

  Strain find_forces(double stiffness) {
    std::ranges::transform(moves_, forces_.begin(), [&](double move) { return -stiffness * move; });
    Strain strain;
    for (const Spring& spring : springs_) {
      const auto [distance, direction] = span_of(spring);
      const double push = push_of(spring, distance);
      if (push == 0) continue;
      strain = {strain.fits && distance >= scale_ * spring.needed, strain.squared + square(push),
                strain.virial + push * scale_ * spring.needed};
      const Complex force = push * direction;
      forces_[2 * spring.second] += force.real();
      forces_[2 * spring.second + 1] += force.imag();
      if (spring.wall >= 0) continue;
      forces_[2 * spring.first] -= force.real();
      forces_[2 * spring.first + 1] -= force.imag();
    }
    return strain;
  }

  bool move(Fire& fire, double balanced) {
    if (!fire.step(moves_, forces_, masses_, balanced)) return false;
    for (std::size_t i = 0; i < disks_.size(); ++i) {
      if (length_squared(move_of(i, moves_) - move_of(i, listed_at_)) <=
          square(skin * disks_[i].radius))
        continue;
      list_springs();
      break;
    }
    return true;
  }

  std::span<const Disk> disks_;
  double gap_;
  std::optional<Box> box_;
  Walls bounds_;
  std::vector<Wall> walls_;
  double scale_ = 1;
  bool has_jammed_ = false;
  std::vector<double> moves_;
  std::vector<double> forces_;
  std::vector<double> masses_;
  std::vector<double> listed_at_;
  std::vector<Spring> springs_;
};

}  // namespace

Separation separate_to_gap(std::span<const Disk> disks, double gap, const std::optional<Box>& box,
                           const Walls& walls) {
  if (!(gap >= smallest_gap && gap <= 10)) {
    throw InputError(fmt::format("the gap to separate to must lie between {} and 10, not {}",
                                 smallest_gap, gap));
  }
  Separation result{{disks.begin(), disks.end()}};
  if (shrink_factor(disks, gap, box, walls) == 1) return result;
  // Sound must cross the packing some dozens of times.
  const int steps = 4000 + static_cast<int>(60 * std::sqrt(static_cast<double>(disks.size())));
  Separator loose(disks, gap, box, walls);
  if (!loose.push_apart(loose.can_jam() ? steps : 100 * steps)) {
    const double fraction = area_fraction(disks, box, walls);
    const std::string fault =
        loose.can_jam() && loose.has_jammed()
            ? fmt::format("the packing is too dense to separate to a gap of {}: it jams", gap)
            : fmt::format("no way was found to separate the packing to a gap of {}", gap);
    const double factor = loose.shrink_until_loose(steps / 4);
    throw InputError(fmt::format(
        "{}. Its area fraction is {:.4f}, and {:.3f} would fit, with radii {:.4f} times as large",
        fault, fraction, std::floor(1e3 * fraction * square(factor)) / 1e3, factor));
  }
  Separator near = loose;
  near.draw_back();
  const bool better = near.push_apart(steps) && near.squared_moves() < loose.squared_moves();
  result.disks = (better ? near : loose).moved();
  for (std::size_t i = 0; i < disks.size(); ++i) {
    const double move = std::abs(to_complex(result.disks[i].center) - to_complex(disks[i].center));
    result.largest_move = std::max(result.largest_move, move);
    result.mean_move += move / static_cast<double>(disks.size());
  }
  return result;
}

}  // namespace peanut
