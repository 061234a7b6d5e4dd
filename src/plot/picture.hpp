#pragma once

#include "peanut/outputs.hpp"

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
Grid grid_around(const Scene& scene, std::size_t columns, std::size_t rows);

// These return the bytes of an SVG or a PNG file, as the path asks.
/// The potential, with equipotentials and the outlines of the disks.
std::string draw(const Scene& scene, const Conduction& conduction, const std::string& path);
std::string draw(const Scene& scene, const Solution& solution, const PictureOptions& options,
                 const std::string& path);

}  // namespace peanut::plot
