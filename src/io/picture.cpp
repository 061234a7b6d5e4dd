#include "io/picture.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/canvas.hpp"
#include "io/streamlines.hpp"
#include "io/text.hpp"
#include "numerics/scalar.hpp"

namespace peanut::io {
namespace {

constexpr int longest_side = 1000;
constexpr int margin = 30;
constexpr int bar_room = 165;
constexpr Color ink{30, 30, 30};

// Nine samples each of viridis and magma, by Smith and van der Walt (CC0).
using Palette = std::array<Color, 9>;
constexpr Palette viridis{{{68, 1, 84},
                           {71, 45, 123},
                           {59, 82, 139},
                           {44, 114, 142},
                           {33, 145, 140},
                           {40, 174, 128},
                           {94, 201, 98},
                           {173, 220, 48},
                           {253, 231, 37}}};
constexpr Palette magma{{{0, 0, 4},
                         {29, 17, 71},
                         {81, 18, 124},
                         {131, 38, 129},
                         {183, 55, 121},
                         {231, 82, 99},
                         {252, 137, 97},
                         {254, 196, 136},
                         {252, 253, 191}}};

/// Values with the way they map to colours.
struct Shading {
  std::string label;
  std::vector<double> values;
  const Palette* palette = &viridis;
  bool logarithmic = false;
  double low = 0;
  double high = 1;

  /// Leaves out a share of the values at each end, which the spikes in narrow gaps would dominate.
  void fit(double clipped_share) {
    std::vector<double> sorted = values;
    std::erase_if(
        sorted, [&](double value) { return !std::isfinite(value) || (logarithmic && value <= 0); });
    if (sorted.empty()) sorted = {logarithmic ? 1e-16 : 0};
    std::ranges::sort(sorted);
    const auto clipped =
        static_cast<std::size_t>(clipped_share * static_cast<double>(sorted.size()));
    low = position(sorted[clipped]);
    high = position(sorted[sorted.size() - 1 - clipped]);
    if (high - low > 1e-3 * std::abs(high)) return;
    const double pad = high == 0 ? 1 : 0.05 * std::abs(high);
    low -= high == 0 ? 0 : pad;
    high += pad;
  }

  [[nodiscard]] double position(double value) const {
    return logarithmic ? std::log10(std::max(value, 1e-300)) : value;
  }

  [[nodiscard]] Color color_at(double share) const {
    const double scaled = (share > 0 ? std::min(share, 1.0) : 0) * 8;
    const auto stop = std::min<std::size_t>(static_cast<std::size_t>(scaled), 7);
    Color color{};
    for (std::size_t c = 0; c < color.size(); ++c) {
      color[c] = static_cast<std::uint8_t>(std::lround(std::lerp(
          (*palette)[stop][c], (*palette)[stop + 1][c], scaled - static_cast<double>(stop))));
    }
    return color;
  }

  [[nodiscard]] Color color(std::size_t k) const {
    return color_at((position(values[k]) - low) / (high - low));
  }
};

Shading shade_disks(std::span<const Disk> disks, const Solution& solution, DiskShade shade) {
  Shading shading{shade == DiskShade::speed  ? "disk speed"
                  : shade == DiskShade::load ? "disk load"
                                             : "residual",
                  {}};
  if (shade == DiskShade::residual) shading.values = solution.boundary_residuals();
  shading.logarithmic = shade == DiskShade::residual;
  for (std::size_t i = shading.values.size(); i < disks.size(); ++i) {
    const auto& [velocity, spin] = solution.motions[i];
    const auto& [force, torque] = solution.loads[i];
    shading.values.push_back(
        shade == DiskShade::speed
            ? std::hypot(velocity.x, velocity.y) + std::abs(spin) * disks[i].radius
            : std::hypot(force.x, force.y) + std::abs(torque) / disks[i].radius);
  }
  shading.fit(0);
  return shading;
}

void draw_bar(Canvas& canvas, const Shading& shading, int left, int height) {
  constexpr int top = margin + 34;
  Image bar{22, height - top - margin, {}};
  for (int j = 0; j < bar.height; ++j)
    bar.pixels.insert(bar.pixels.end(), bar.width, shading.color_at(1 - (j + 0.5) / bar.height));
  canvas.paste(bar, left, top);
  canvas.text({static_cast<double>(left), margin + 6}, shading.label);
  for (int tick = 0; tick <= 4; ++tick) {
    const double value = std::lerp(shading.high, shading.low, tick / 4.0);
    canvas.text({left + 30.0, top + bar.height * tick / 4.0},
                shading.logarithmic ? fmt::format("{:.1e}", std::pow(10.0, value))
                                    : fmt::format("{:.4g}", value));
  }
}

/// Between the plane and the pixels of the picture's main panel.
struct View {
  explicit View(const Grid& bounds) {
    const Complex size = to_complex(bounds.high) - to_complex(bounds.low);
    scale = longest_side / std::max(size.real(), size.imag());
    width = std::max(longest_side / 3, static_cast<int>(scale * size.real()));
    height = std::max(longest_side / 3, static_cast<int>(scale * size.imag()));
    corner =
        (to_complex(bounds.low) + to_complex(bounds.high) + Complex(-width, height) / scale) / 2.0;
  }

  [[nodiscard]] Vec2 pixel(Complex z) const {
    return to_vec(Complex(margin, margin) + scale * std::conj(z - corner));
  }

  double scale;
  int width;
  int height;
  Complex corner;  // top left
};

Shading draw_flow(Canvas& canvas, const View& view, const Solution& solution, FlowShade shade) {
  const Complex half_pixel = Complex(0.5, -0.5) / view.scale;
  const Grid pixels{
      to_vec(view.corner + half_pixel),
      to_vec(view.corner + Complex(view.width, -view.height) / view.scale - half_pixel),
      static_cast<std::size_t>(view.width), static_cast<std::size_t>(view.height)};
  Flow flow = solution.flow_at(pixels.points());
  Shading shading{shade == FlowShade::speed ? "flow speed" : "pressure", flow.pressure, &magma};
  for (std::size_t k = 0; k < flow.velocity.size(); ++k) {
    if (shade == FlowShade::speed)
      shading.values[k] = std::hypot(flow.velocity[k].x, flow.velocity[k].y);
    flow.velocity[k].y = -flow.velocity[k].y;
  }
  shading.fit(shade == FlowShade::speed ? 0.001 : 0.01);
  Image image{view.width, view.height, std::vector<Color>(shading.values.size())};
  for (std::size_t k = 0; k < image.pixels.size(); ++k) image.pixels[k] = shading.color(k);
  canvas.paste(image, margin, margin);
  constexpr Color pale{225, 225, 235};
  for (std::vector<Vec2>& curve : trace_streamlines(flow.velocity, view.width, view.height, 22)) {
    for (Vec2& point : curve) point = {point.x + margin + 0.5, point.y + margin + 0.5};
    canvas.line(curve, 0.8, pale);
    const Complex tip = to_complex(curve[curve.size() / 2]);
    const Complex back = to_complex(curve[curve.size() / 2 - 3]) - tip;
    canvas.line(std::array{to_vec(tip + back * Complex(1, 0.5)), to_vec(tip),
                           to_vec(tip + back * Complex(1, -0.5))},
                1.2, pale);
  }
  return shading;
}

/// The centre itself, or each of its images that reaches into the view.
std::vector<Complex> visible_images(const Disk& disk, const std::optional<Box>& box,
                                    const View& view) {
  const Complex center = to_complex(disk.center);
  if (!box) return {center};
  const Complex low = view.corner - Complex(disk.radius, disk.radius + view.height / view.scale);
  const Complex high = view.corner + Complex(disk.radius + view.width / view.scale, disk.radius);
  std::vector<Complex> images;
  for (auto j = static_cast<long>(std::ceil((low - center).imag() / box->ly));; ++j) {
    const Complex row = center + static_cast<double>(j) * Complex(box->tilt, box->ly);
    if (row.imag() > high.imag()) return images;
    for (Complex image = row + std::ceil((low - row).real() / box->lx) * box->lx;
         image.real() <= high.real(); image += box->lx) {
      images.push_back(image);
    }
  }
}

/// Hides the parts of periodic images that stick out, and outlines the cell.
void draw_cell(Canvas& canvas, const View& view, const Box& box, Complex origin, int width,
               int height) {
  const auto blank = [&](int left, int top, int across, int down) {
    canvas.paste({across, down,
                  std::vector<Color>(static_cast<std::size_t>(across) * down, {255, 255, 255})},
                 left, top);
  };
  blank(0, 0, width, margin);
  blank(0, height - margin, width, margin);
  blank(0, 0, margin, height);
  blank(margin + view.width, 0, width - margin - view.width, height);
  const Complex side(std::remainder(box.tilt, box.lx), box.ly);
  canvas.line(
      std::array{view.pixel(origin), view.pixel(origin + box.lx),
                 view.pixel(origin + box.lx + side), view.pixel(origin + side), view.pixel(origin)},
      1.5, ink);
}

}  // namespace

bool is_svg(const std::string& path) {
  const std::string lower = lower_case(path);
  if (!lower.ends_with(".svg") && !lower.ends_with(".png"))
    throw InputError(path + ": a picture is .svg or .png");
  return lower.ends_with(".svg");
}

Grid grid_around(std::span<const Disk> disks, const std::optional<Box>& box, Vec2 origin,
                 std::size_t columns, std::size_t rows) {
  if (box) {
    const double tilt = std::remainder(box->tilt, box->lx);
    return {{origin.x + std::min(0.0, tilt), origin.y},
            {origin.x + box->lx + std::max(0.0, tilt), origin.y + box->ly},
            columns,
            rows};
  }
  Grid grid{disks[0].center, disks[0].center, columns, rows};
  for (const auto& [center, radius] : disks) {
    grid.low = {std::min(grid.low.x, center.x - 2 * radius),
                std::min(grid.low.y, center.y - 2 * radius)};
    grid.high = {std::max(grid.high.x, center.x + 2 * radius),
                 std::max(grid.high.y, center.y + 2 * radius)};
  }
  const double pad = 0.04 * std::max(grid.high.x - grid.low.x, grid.high.y - grid.low.y);
  return {
      {grid.low.x - pad, grid.low.y - pad}, {grid.high.x + pad, grid.high.y + pad}, columns, rows};
}

std::string draw(std::span<const Disk> disks, const std::optional<Box>& box, Vec2 origin,
                 const Solution& solution, const PictureOptions& options, bool svg) {
  const View view(grid_around(disks, box, origin, 2, 2));
  const bool with_flow = options.flow != FlowShade::none;
  const int width = view.width + 2 * margin + bar_room * (with_flow ? 2 : 1);
  const int height = view.height + 2 * margin;
  const std::unique_ptr<Canvas> canvas =
      svg ? make_svg_canvas(width, height) : make_png_canvas(width, height);
  std::vector<Shading> bars{shade_disks(disks, solution, options.disks)};
  if (with_flow) bars.push_back(draw_flow(*canvas, view, solution, options.flow));
  for (std::size_t i = 0; i < disks.size(); ++i) {
    const double radius = std::max(view.scale * disks[i].radius, 0.6);
    for (const Complex center : visible_images(disks[i], box, view)) {
      canvas->disk(view.pixel(center), radius, bars[0].color(i));
    }
  }
  if (box) draw_cell(*canvas, view, *box, to_complex(origin), width, height);
  for (int k = 0; k < static_cast<int>(bars.size()); ++k)
    draw_bar(*canvas, bars[k], view.width + 2 * margin + k * bar_room, height);
  return canvas->file();
}

}  // namespace peanut::io
