#include "plane/geometry/throats.hpp"

#include <algorithm>
#include <tuple>

#include "runtime/parallel.hpp"

namespace peanut {
namespace {

struct Candidate {
  Index disk;
  Complex image;
  Complex offset;
  double gap;
};

std::vector<Candidate> nearest(const Arrangement& arrangement, Index disk,
                               std::span<const Complex> images, double farthest) {
  constexpr std::size_t enough = 10;
  constexpr std::size_t most = 64;
  const Circle& here = arrangement.tree[disk];
  std::vector<Candidate> found;
  for (double reach = 1.5 * here.radius;; reach *= 1.5) {
    found.clear();
    arrangement.for_each_touching({here.center, here.radius + std::min(reach, farthest)}, images,
                                  [&](Index other, Complex image) {
                                    if (other == disk && image == 0.0) return;
                                    const Neighbours pair =
                                        arrangement.neighbours(disk, other, image);
                                    found.push_back({other, image, pair.offset, pair.gap});
                                  });
    if (found.size() >= enough || reach >= farthest) break;
  }
  std::ranges::stable_sort(found, {}, &Candidate::gap);
  found.resize(std::min(found.size(), most));
  return found;
}

void add_wall_throats(const Arrangement& arrangement, const Closeness& close,
                      std::vector<Neighbours>& throats) {
  const std::vector<Complex> images =
      arrangement.images_within(speed::widest_wall_gap * arrangement.largest_radius);
  for (const Neighbours& pair : arrangement.wall_gaps_within(speed::widest_wall_gap, false)) {
    const Circle& disk = arrangement.tree[pair.first];
    if (close.holds(pair, arrangement.tree) ||
        length(pair.offset) > 3 * speed::widest_wall_gap * disk.radius)
      continue;
    const Complex middle =
        disk.center - (disk.radius + pair.gap / 2) * pair.offset / length(pair.offset);
    bool is_blocked = false;
    arrangement.for_each_touching({middle, pair.gap / 2}, images,
                                  [&](Index other, Complex) { is_blocked |= other != pair.first; });
    if (!is_blocked) throats.push_back(pair);
  }
}

}  // namespace

std::vector<Neighbours> find_throats(const Arrangement& arrangement, const Closeness& close) {
  const CircleTree& tree = arrangement.tree;
  const double spacing =
      arrangement.lattice ? std::sqrt(arrangement.lattice->area() / arrangement.size()) : 0;
  const double farthest = arrangement.lattice
                              ? std::min(1.5 * arrangement.lattice->longest(), 6 * spacing)
                              : 2 * tree[tree.root()].radius;
  const std::vector<Complex> images = arrangement.images_within(farthest);
  auto throats =
      parallel_collect<Neighbours>(arrangement.size(), 32, [&](std::size_t k, auto& found) {
        const auto disk = static_cast<Index>(k);
        const std::vector<Candidate> candidates = nearest(arrangement, disk, images, farthest);
        for (const Candidate& other : candidates) {
          const Complex middle =
              other.offset * (tree[disk].radius + other.gap / 2) / length(other.offset);
          const auto blocks = [&](const Candidate& third) {
            return &third != &other &&
                   length(third.offset - middle) < other.gap / 2 + tree[third.disk].radius;
          };
          if (std::ranges::any_of(candidates, blocks)) continue;
          const Neighbours pair = arrangement.ordered(disk, other.disk, other.image);
          if (!close.holds(pair, tree)) found.push_back(pair);
        }
      });
  const auto key = [](const Neighbours& pair) {
    return std::tuple(pair.first, pair.second, pair.offset.real(), pair.offset.imag());
  };
  std::ranges::sort(throats, {}, key);
  const auto same = [&](const Neighbours& a, const Neighbours& b) { return key(a) == key(b); };
  throats.erase(std::unique(throats.begin(), throats.end(), same), throats.end());
  if (!arrangement.walls.empty()) add_wall_throats(arrangement, close, throats);
  return throats;
}

}  // namespace peanut
