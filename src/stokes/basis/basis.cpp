#include "stokes/basis/basis.hpp"

namespace peanut {
namespace {

PairTables fit_tables(const Geometry& geometry, int width, int level, const Options& options,
                      PanelCache* cache) {
  const Expert& expert = options.expert;
  if (!wants_peanut_fit(expert)) return {};
  const bool image_sources = expert.fine_sources > 0 || expert.ellipse_sources > 0;
  const auto or_default = [&](int given, int fallback) {
    return given > 0 ? given : image_sources ? fallback : 0;
  };
  // A small probe leaves longer arcs, on which the highest mode must still be sampled.
  const int default_nodes = 4 + static_cast<int>(width * (1.6 - 0.45 * geometry.probe_radius));
  // Measured: a fit of equal disks gains this with every eight modes.
  constexpr double digits_per_level = 1.8;
  const PairSettings settings{
      .width = width,
      .accuracy = std::max(std::pow(10.0, -digits_per_level * level), 1e-15),
      .probe_radius = geometry.probe_radius,
      .close_gap = geometry.closeness.gap,
      .peanut_nodes = expert.peanut_nodes > 0 ? (expert.peanut_nodes + 3) / 4 : default_nodes,
      .fine_sources = or_default(expert.fine_sources, 6 * width),
      .ellipse_sources = or_default(expert.ellipse_sources, 140)};
  return {geometry.close.frames, settings, cache, [&](double fraction) {
            if (options.progress) options.progress("close pairs", fraction);
          }};
}

}  // namespace

Basis::Basis(const Geometry& geometry, int level, std::vector<int> widths, const Options& options,
             PanelCache* cache)
    : geometry_(&geometry), level_(level) {
  widths.push_back(lane_block);
  layout_ = make_layout(widths);
  corrections_[static_cast<std::size_t>(Product::exact)] = std::make_unique<const Corrections>(
      geometry, layout_, geometry.necks, precision_of(Product::exact, level),
      fit_tables(geometry, widths[0], level, options, cache));
}

const Corrections& Basis::corrections(Product product) const {
  const std::lock_guard lock(guard_);
  auto& kept = corrections_[static_cast<std::size_t>(product)];
  if (!kept) {
    kept = std::make_unique<const Corrections>(*geometry_, layout_, geometry_->necks,
                                               precision_of(product, level_));
  }
  return *kept;
}

}  // namespace peanut
