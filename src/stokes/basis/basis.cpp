#include "stokes/basis/basis.hpp"

namespace peanut {
namespace {

PairSettings pair_settings(const Geometry& geometry, int row_width, const Orders& orders,
                           const Expert& expert) {
  const bool image_sources = expert.fine_sources > 0 || expert.ellipse_sources > 0;
  const auto or_default = [&](int given, int fallback) {
    return given > 0 ? given : image_sources ? fallback : 0;
  };
  // A small probe leaves longer arcs, on which the highest mode must still be sampled.
  const int default_nodes =
      4 + static_cast<int>(orders.width * (1.6 - 0.45 * geometry.probe_radius));
  return {.row_width = row_width,
          .width = orders.width,
          .accuracy = orders.accuracy,
          .probe_radius = geometry.probe_radius,
          .close_gap = geometry.close_gap,
          .peanut_nodes = expert.peanut_nodes > 0 ? (expert.peanut_nodes + 3) / 4 : default_nodes,
          .fine_sources = or_default(expert.fine_sources, 6 * orders.width),
          .ellipse_sources = or_default(expert.ellipse_sources, 140)};
}

PairOperators build_operators(const Geometry& geometry, const PairSettings& settings,
                              const Options& options, PairCache* cache) {
  std::vector<PairShape> shapes;
  shapes.reserve(geometry.close.frames.size());
  for (const PairFrame& pair : geometry.close.frames) shapes.push_back({pair.gap(), pair.ratio()});
  return {shapes, settings, cache, [&](double fraction) {
            if (options.progress) options.progress("close pairs", fraction);
          }};
}

}  // namespace

Basis::Basis(const Geometry& geometry, const Orders& chosen, const Options& options,
             PairCache* cache)
    : orders(chosen),
      exact(build_operators(geometry, pair_settings(geometry, chosen.width, chosen, options.expert),
                            options, cache)),
      rough_width(chosen.width) {
  const Orders lowest(Orders::lowest_level, geometry.probe_radius);
  const bool small_table = geometry.probe_radius == 1 && geometry.close.frames.size() < 300;
  if (small_table || chosen.width <= lowest.width) return;
  rough =
      build_operators(geometry, pair_settings(geometry, chosen.width, lowest, {}), options, cache);
  rough_width = lowest.width;
}

}  // namespace peanut
