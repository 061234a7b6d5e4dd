#include "plane/geometry/circle_tree.hpp"

#include <algorithm>
#include <iterator>
#include <limits>

#include "runtime/parallel.hpp"

namespace peanut {
namespace {

constexpr std::size_t deepest_by_size = 40;

struct Item {
  Circle circle;
  Index original;
};

struct Range {
  Index begin;
  Index end;
};

struct Bounds {
  static constexpr double huge = std::numeric_limits<double>::infinity();
  Complex low{huge, huge};
  Complex high{-huge, -huge};

  void add(Complex z, double margin) {
    low = {std::min(low.real(), z.real() - margin), std::min(low.imag(), z.imag() - margin)};
    high = {std::max(high.real(), z.real() + margin), std::max(high.imag(), z.imag() + margin)};
  }
};

/// Cuts across the longer side. Halving by count bounds the depth where halving by size cannot.
Index halve(std::vector<Item>& items, Range range, bool by_count) {
  const auto begin = items.begin() + range.begin;
  const auto end = items.begin() + range.end;
  Bounds bounds;
  std::for_each(begin, end, [&](const Item& item) { bounds.add(item.circle.center, 0); });
  const Complex size = bounds.high - bounds.low;
  const Complex axis = size.real() >= size.imag() ? Complex(1) : unit_i;
  const double middle = dot((bounds.low + bounds.high) / 2.0, axis);
  const auto position = [&](const Item& item) { return dot(item.circle.center, axis); };
  auto cut = std::partition(begin, end, [&](const Item& item) { return position(item) < middle; });
  if (by_count || cut == begin || cut == end) {
    cut = begin + (end - begin) / 2;
    std::nth_element(begin, cut, end,
                     [&](const Item& a, const Item& b) { return position(a) < position(b); });
  }
  return static_cast<Index>(cut - items.begin());
}

std::vector<Range> split(std::vector<Item>& items, Range range, std::size_t bucket, bool by_count) {
  std::vector<Range> parts;
  if (range.end - range.begin <= bucket) {
    for (Index i = range.begin; i < range.end; ++i) parts.push_back({i, i + 1});
    return parts;
  }
  const Index middle = halve(items, range, by_count);
  for (const Range half : {Range{range.begin, middle}, Range{middle, range.end}}) {
    if (half.end - half.begin <= bucket) {
      parts.push_back(half);
    } else {
      const Index cut = halve(items, half, by_count);
      parts.insert(parts.end(), {{half.begin, cut}, {cut, half.end}});
    }
  }
  return parts;
}

}  // namespace

CircleTree::CircleTree(std::span<const Circle> circles, std::size_t bucket)
    : order_(circles.size()), parents_(circles.size() + 1) {
  const Index count = leaf_count();
  std::vector<Item> items(count);
  for (Index i = 0; i < count; ++i) items[i] = {circles[i], i};

  std::vector<Range> cells{{0, count}};
  for (std::size_t first = 0; first < cells.size();) {
    levels_.push_back(count + static_cast<Index>(first));
    std::vector<std::vector<Range>> parts(cells.size() - first);
    parallel_for(parts.size(), count < 2000 ? count : 1 + parts.size() / 64, [&](std::size_t k) {
      parts[k] = split(items, cells[first + k], bucket, levels_.size() > deepest_by_size);
    });
    for (const std::vector<Range>& family : parts) {
      std::vector<Index>& children = children_.emplace_back();
      for (const Range part : family) {
        Index child = part.begin;
        if (part.end - part.begin > 1) {
          child = count + static_cast<Index>(cells.size());
          cells.push_back(part);
          parents_.emplace_back();
        }
        parents_[child] = count + static_cast<Index>(first);
        children.push_back(child);
      }
      ++first;
    }
  }
  levels_.push_back(count + cell_count());

  nodes_.resize(count + cells.size());
  for (Index i = 0; i < count; ++i) {
    nodes_[i] = items[i].circle;
    order_[i] = items[i].original;
  }
  for (std::size_t level = levels_.size() - 1; level-- > 0;) {
    parallel_for(levels_[level + 1] - levels_[level], 64, [&](std::size_t k) {
      const Index cell = levels_[level] + static_cast<Index>(k);
      enclose(cell, cells[cell - count].begin, cells[cell - count].end);
    });
  }
}

void CircleTree::enclose(Index cell, Index begin, Index end) {
  Bounds bounds;
  for (Index i = begin; i < end; ++i) bounds.add(nodes_[i].center, nodes_[i].radius);
  Complex center = (bounds.low + bounds.high) / 2.0;
  // Shifting an expansion divides by the distance between centres, so keep that away from zero.
  const double clearance = 1e-3 * length(bounds.high - bounds.low);
  const auto too_near = [&](Index child) {
    return length_squared(nodes_[child].center - center) < square(clearance);
  };
  for (std::size_t tries = 0; tries < 64 && std::ranges::any_of(children(cell), too_near);
       ++tries) {
    center += 2 * clearance;
  }
  double radius = 0;
  for (Index i = begin; i < end; ++i) {
    radius = std::max(radius, length(nodes_[i].center - center) + nodes_[i].radius);
  }
  nodes_[cell] = {center, radius};
}

Clusters::Clusters(std::span<const Complex> points, std::size_t most_per_group)
    : order(points.size()) {
  std::vector<Item> items(points.size());
  for (Index i = 0; i < items.size(); ++i) items[i] = {{points[i], 0}, i};
  starts = {0, static_cast<Index>(items.size())};
  for (std::size_t depth = 0, before = 0; starts.size() != before; ++depth) {
    before = starts.size();
    std::vector<Index> cuts(before - 1);
    parallel_for(cuts.size(), 1 + cuts.size() / 64, [&](std::size_t k) {
      if (starts[k + 1] - starts[k] <= most_per_group) return;
      cuts[k] = halve(items, {starts[k], starts[k + 1]}, depth > 2 * deepest_by_size);
    });
    std::ranges::copy_if(cuts, std::back_inserter(starts), [](Index cut) { return cut != 0; });
    std::inplace_merge(starts.begin(), starts.begin() + static_cast<std::ptrdiff_t>(before),
                       starts.end());
  }
  circles.resize(starts.size() - 1);
  parallel_for(circles.size(), 256, [&](std::size_t k) {
    Bounds bounds;
    for (Index i = starts[k]; i < starts[k + 1]; ++i) {
      bounds.add(items[i].circle.center, 0);
      order[i] = items[i].original;
    }
    // Series are scaled by the radius, so even a lone point needs one that rounding cannot hide.
    const Complex center = (bounds.low + bounds.high) / 2.0;
    circles[k] = {center, length(bounds.high - center) + 1e-3 + 1e-9 * length(center)};
  });
}

}  // namespace peanut
