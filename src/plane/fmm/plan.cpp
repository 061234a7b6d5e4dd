#include "plane/fmm/plan.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <tuple>

#include "runtime/parallel.hpp"

namespace peanut {
namespace {

Share share(double rate) {
  const auto scale = static_cast<float>(0.9999 * std::log(Plan::separation));
  if (!(rate >= 0 && rate < 0.9999)) return Share(std::numeric_limits<float>::max());
  return Share(scale / std::log(static_cast<float>(rate) + 1e-30F));
}

}  // namespace

Plan::Plan(const CircleTree& sources, const CircleTree& targets, std::vector<Complex> images,
           const Skip& skip)
    : images_(std::move(images)), links_(targets.leaf_count() + targets.cell_count()) {
  std::vector<Link> whole;
  for (std::size_t k = 0; k < images_.size(); ++k) {
    whole.push_back({sources.root(), static_cast<std::uint16_t>(k)});
  }
  // What each cell could not settle, for its children.
  std::vector<std::vector<Link>> deferred(targets.cell_count());

  const auto settle = [&](Index target, std::span<const Link> offered, std::vector<Link>& stack,
                          std::vector<Link>& found) {
    const Circle& here = targets[target];
    const bool is_leaf = targets.is_leaf(target);
    stack.assign(offered.begin(), offered.end());
    found.clear();
    while (!stack.empty()) {
      Link link = stack.back();
      stack.pop_back();
      const Circle& there = sources[link.source];
      const double distance = length(here.center - there.center - image(link));
      const bool separated = there.radius <= separation * (distance - here.radius) &&
                             here.radius <= separation * (distance - there.radius);
      const bool both_leaves = is_leaf && sources.is_leaf(link.source);
      if (separated || both_leaves) {
        if (!separated && skip && skip(target, link.source, image(link))) continue;
        link.source_share = share(there.radius / (distance - here.radius));
        link.target_share = share(here.radius / (distance - there.radius));
        found.push_back(link);
      } else if (!sources.is_leaf(link.source) && (is_leaf || there.radius > here.radius)) {
        for (const Index child : sources.children(link.source)) {
          stack.push_back({child, link.image});
        }
      } else {
        deferred[target - targets.root()].push_back(link);
      }
    }
    // The kernel takes links a vector at a time, at the order of the most demanding.
    std::ranges::sort(found, std::greater(), [](const Link& link) {
      return std::tuple(link.source_share.code() + link.target_share.code(), link.source,
                        link.image);
    });
    links_[target] = found;
  };

  std::array<std::vector<Link>, 2> scratch;
  settle(targets.root(), whole, scratch[0], scratch[1]);
  const std::vector<Index>& levels = targets.levels();
  for (std::size_t level = 0; level + 1 < levels.size(); ++level) {
    parallel_chunks(levels[level + 1] - levels[level], 16, [&](std::size_t begin, std::size_t end) {
      std::vector<Link> stack;
      std::vector<Link> found;
      for (std::size_t k = begin; k < end; ++k) {
        const Index cell = levels[level] + static_cast<Index>(k);
        const std::vector<Link> offered = std::move(deferred[cell - targets.root()]);
        for (const Index child : targets.children(cell)) settle(child, offered, stack, found);
      }
    });
  }
}

Plan plan_without_close(const Arrangement& disks, const Closeness& close,
                        std::vector<Complex> images) {
  return {disks.tree, disks.tree, std::move(images),
          [&](Index target, Index source, Complex image) {
            return (target == source && image == 0.0) ||
                   close.holds(disks.ordered(target, source, image), disks.tree);
          }};
}

}  // namespace peanut
