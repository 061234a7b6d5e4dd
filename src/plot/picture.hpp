#pragma once

#include <string>

#include "io/write/write.hpp"
#include "peanut/suspension.hpp"

namespace peanut::plot {

enum class DiskShade { speed, load, residual };
enum class FlowShade { none, speed, pressure };

struct PictureOptions {
  DiskShade disks = DiskShade::speed;
  FlowShade flow = FlowShade::none;
  bool chains = false;
};

struct Scene {
  std::span<const Disk> disks;
  std::optional<Box> box;
  Vec2 origin;
  Walls walls{};
};

/// Throws InputError unless the path ends in .svg or .png.
bool is_svg(const std::string& path);

/// A grid over the disks with a margin, or over their cell, channel or container.
io::Grid grid_around(const Scene& scene, std::size_t columns, std::size_t rows);

/// The bytes of an SVG or a PNG file.
std::string draw(const Scene& scene, const Solution& solution, const PictureOptions& options,
                 bool svg);

}  // namespace peanut::plot
