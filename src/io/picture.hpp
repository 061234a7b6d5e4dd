#pragma once

#include <string>

#include "io/write/write.hpp"
#include "peanut/suspension.hpp"

namespace peanut::io {

enum class DiskShade { speed, load, residual };
enum class FlowShade { none, speed, pressure };

struct PictureOptions {
  DiskShade disks = DiskShade::speed;
  FlowShade flow = FlowShade::none;
};

/// Throws InputError unless the path ends in .svg or .png.
bool is_svg(const std::string& path);

/// A grid over the disks with a margin, or over the periodic cell.
Grid grid_around(std::span<const Disk> disks, const std::optional<Box>& box, Vec2 origin,
                 std::size_t columns, std::size_t rows);

/// The bytes of an SVG or a PNG file.
std::string draw(std::span<const Disk> disks, const std::optional<Box>& box, Vec2 origin,
                 const Solution& solution, const PictureOptions& options, bool svg);

}  // namespace peanut::io
