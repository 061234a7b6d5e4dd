#include "stokes/pair/focus.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "stokes/pair/focus.cpp"
#include <hwy/foreach_target.h>

#include "stokes/pair/sides-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace peanut::HWY_NAMESPACE {
namespace {

using V = Column<double>;
constexpr int width = lanes_of<V>;

/// The terms after which the modes of a focus have fallen by exp(-decay), at most `most`.
HWY_INLINE int focus_terms(const PairFrame& pair, int side, double decay, int most) {
  if (side == 0 && pair.at_wall()) return 0;
  const double terms = decay / pair.shape().depth[side];
  return terms < most ? round_up(1 + static_cast<int>(terms), lane_block) : most;
}

void strains_kernel(std::span<const PairFrame> pairs, const RowLayout& layout, const double* modes,
                    double decay, std::span<RigidMotion> strains) {
  const FlushedToZero scope;
  Twin<V>* const slots = Arena<V>(4 * (layout.widest() + 2)).take<Twin<V>>(layout.widest() + 2);
  std::ranges::fill(strains, RigidMotion{});
  for (std::size_t first = 0; first < pairs.size(); first += width) {
    const int count = static_cast<int>(std::min<std::size_t>(width, pairs.size() - first));
    const auto frame = [&](int k) -> const PairFrame& {
      return pairs[first + std::min(k, count - 1)];
    };
    for (int side = 0; side < 2; ++side) {
      const SideLanes<V> own(frame, [side](int) { return side; });
      ConstModes rows[width];
      int terms[width];
      for (int k = 0; k < width; ++k) {
        rows[k] = layout.at<ConstModes>(modes, frame(k).disk(side));
        terms[k] = focus_terms(frame(k), side, decay, rows[k].width);
      }
      const int most = std::ranges::max(terms);
      load_slots([&](int k) { return rows[k]; }, [&](int k) { return terms[k]; }, most, slots);
      FocusSums<V>(own, slots, most, [](int, const Twin<V>&, const Twin<V>&) HWY_ATTR {
      }).motions(own, count, [&](int k, const RigidMotion& motion) HWY_ATTR {
        strains[first + k] += frame(k).relative_motion(side, motion);
      });
    }
  }
}

void sources_kernel(std::span<const PairFrame> pairs, std::span<const Index> ends,
                    std::span<const RigidLoad> loads, double decay, Modes modes) {
  Twin<V>* const slots = Arena<V>(4 * (modes.width + 2)).take<Twin<V>>(modes.width + 2);
  for (std::size_t first = 0; first < ends.size(); first += width) {
    const auto end = [&](int k) { return ends[std::min(first + k, ends.size() - 1)]; };
    const auto frame = [&](int k) -> const PairFrame& { return pairs[end(k) / 2]; };
    const auto side = [&](int k) { return static_cast<int>(end(k) % 2); };
    RigidLoad shares[width];
    int terms[width] = {};
    for (int k = 0; k < width && first + k < ends.size(); ++k) {
      shares[k] = frame(k).load_on(side(k), loads[end(k) / 2]);
      terms[k] = focus_terms(frame(k), side(k), decay, modes.width);
    }
    const SideLanes<V> own(frame, side);
    FocusSources<V> sources(own, [&](int k) -> const RigidLoad& { return shares[k]; });
    const V limit = from_lanes<V>([&](int k) { return terms[k]; });
    const int most = std::ranges::max(terms);
    fill_slots(own, most, slots, [&](int j) HWY_ATTR {
      const Twin<V> twin = sources.next(j);
      return Twin<V>{only(splat<V>(j) < limit, twin.first),
                     only(splat<V>(j + 2) < limit, twin.second)};
    });
    for (int m = 0; m < most; m += 4) {
      for_each_quarter(slots + m, [&](int quarter, V(&four)[4]) HWY_ATTR {
        add_totals(four, modes.row + quarter * modes.width + m);
      });
    }
  }
}

}  // namespace
}  // namespace peanut::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace peanut::stokes {

HWY_EXPORT(strains_kernel);
HWY_EXPORT(sources_kernel);

void focus_strains(std::span<const PairFrame> pairs, const RowLayout& layout, const double* modes,
                   double decay, std::span<RigidMotion> strains) {
  HWY_DYNAMIC_DISPATCH(strains_kernel)(pairs, layout, modes, decay, strains);
}

void add_focus_modes(std::span<const PairFrame> pairs, std::span<const Index> ends,
                     std::span<const RigidLoad> loads, double decay, Modes modes) {
  HWY_DYNAMIC_DISPATCH(sources_kernel)(pairs, ends, loads, decay, modes);
}

}  // namespace peanut::stokes
#endif
