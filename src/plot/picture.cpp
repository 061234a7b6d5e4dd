#include "plot/picture.hpp"

#include <algorithm>

#include "io/text.hpp"
#include "peanut/force_chains.hpp"
#include "plane/geometry/wall.hpp"
#include "plot/shading.hpp"
#include "plot/streamlines.hpp"
#include "plot/view.hpp"

namespace peanut::plot {
namespace {

Shading shade_disks(std::span<const Disk> disks, const Solution& solution, DiskShade shade) {
  if (shade == DiskShade::residual)
    return {"residual", solution.boundary_residuals(), Palette::viridis, true};
  std::vector<double> values(disks.size());
  for (std::size_t i = 0; i < disks.size(); ++i) {
    const auto& [velocity, spin] = solution.motions[i];
    const auto& [force, torque] = solution.loads[i];
    values[i] = shade == DiskShade::speed
                    ? std::hypot(velocity.x, velocity.y) + std::abs(spin) * disks[i].radius
                    : std::hypot(force.x, force.y) + std::abs(torque) / disks[i].radius;
  }
  return {shade == DiskShade::speed ? "disk speed" : "disk load", values, Palette::viridis};
}

Shading draw_flow(Canvas& canvas, const View& view, const Solution& solution, FlowShade shade) {
  Flow flow = solution.flow_at(view.pixel_centres());
  const bool of_speed = shade == FlowShade::speed;
  std::vector<double> values = flow.pressure;
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (of_speed) values[k] = std::hypot(flow.velocity[k].x, flow.velocity[k].y);
    flow.velocity[k].y = -flow.velocity[k].y;
  }
  Shading shading(of_speed ? "flow speed" : "pressure", values,
                  of_speed ? Palette::magma : Palette::blue_red, false, of_speed ? 0.001 : 0.005);
  canvas.paste(shading.image(view.width, view.height), view.left, View::top);
  const Color thread = of_speed ? Color{225, 225, 235} : Color{70, 70, 80};
  for (std::vector<Vec2>& curve : trace_streamlines(flow.velocity, view.width, view.height, 22)) {
    for (Vec2& point : curve) point = {point.x + view.left + 0.5, point.y + View::top + 0.5};
    canvas.line(curve, 0.8, thread);
    const Complex tip = to_complex(curve[curve.size() / 2]);
    const Complex back = to_complex(curve[curve.size() / 2 - 3]) - tip;
    canvas.line(std::array{to_vec(tip + back * Complex(1, 0.5)), to_vec(tip),
                           to_vec(tip + back * Complex(1, -0.5))},
                1.2, thread);
  }
  return shading;
}

void draw_link(Canvas& canvas, const View& view, const Scene& scene, const ChainLink& link,
               double thickness, Color color) {
  const Complex arm = to_complex(link.arm);
  for (const Complex start : view.images(to_complex(scene.disks[link.first].center), length(arm)))
    canvas.line(std::array{view.pixel(start), view.pixel(start + arm)}, thickness, color);
}

/// Weak links come first, so that the strong ones lie on top.
Shading draw_chains(Canvas& canvas, const View& view, const Scene& scene,
                    const Solution& solution) {
  std::vector<ChainLink> links = force_chains(solution);
  std::ranges::stable_sort(links, {}, [](const ChainLink& link) { return std::abs(link.force); });
  std::vector<double> forces(links.size());
  std::ranges::transform(links, forces.begin(), &ChainLink::force);
  Shading shading("gap force", forces, Palette::blue_red, false, 0.01);
  const double strong =
      links.empty() ? 0 : std::abs(forces[forces.size() - 1 - forces.size() / 50]);
  for (std::size_t k = 0; k < links.size() && strong > 0; ++k) {
    const double smaller =
        std::min(scene.disks[links[k].first].radius, scene.disks[links[k].second].radius);
    const double thickness = std::min(0.8 * view.scale * smaller, 30.0) *
                             std::sqrt(std::min(1.0, std::abs(forces[k]) / strong));
    draw_link(canvas, view, scene, links[k], thickness, shading.color(k));
  }
  return shading;
}

void draw_body_links(Canvas& canvas, const View& view, const Scene& scene,
                     const Solution& solution) {
  for (const ChainLink& link : body_links(solution)) {
    const double smaller =
        std::min(scene.disks[link.first].radius, scene.disks[link.second].radius);
    draw_link(canvas, view, scene, link, std::min(0.3 * view.scale * smaller, 14.0),
              {255, 255, 255});
  }
}

/// Lightens the pixels that an equipotential crosses. The field tells how far away it is.
void add_equipotentials(const PotentialField& at_pixels, double pixel_size, Image& image) {
  constexpr int levels = 28;
  const auto [low, high] = std::ranges::minmax(at_pixels.potential);
  const double step = (high - low) / levels;
  for (std::size_t k = 0; k < image.pixels.size(); ++k) {
    const double rise = length(to_complex(at_pixels.field[k])) * pixel_size;
    const double cover =
        1 - std::abs(std::remainder(at_pixels.potential[k] - low - step / 2, step)) / rise;
    if (!(cover > 0)) continue;
    for (std::uint8_t& part : image.pixels[k])
      part = static_cast<std::uint8_t>(std::lerp(part, 255, cover));
  }
}

/// With axes, and room for so many bars. `paint` draws within the panel, and returns its bars.
std::string compose(const Scene& scene, int bar_count, const std::string& path,
                    const std::function<std::vector<Shading>(Canvas&, const View&)>& paint) {
  constexpr int gutter = 40;
  constexpr int foot = 90;
  const View view(scene);
  const int first_bar = view.left + view.width + gutter;
  const int width = first_bar + Shading::bar_room() * bar_count;
  const int height = View::top + view.height + foot;
  const std::unique_ptr<Canvas> canvas =
      is_svg(path) ? make_svg_canvas(width, height) : make_png_canvas(width, height);
  canvas->clip(view.outline());
  std::vector<Shading> bars = paint(*canvas, view);
  canvas->clip({});
  view.draw_axes(*canvas);
  for (int left = first_bar; !bars.empty(); left += Shading::bar_room(), bars.pop_back())
    bars.back().draw_bar(*canvas, left, View::top, view.height);
  return canvas->file();
}

}  // namespace

bool is_svg(const std::string& path) {
  const std::string lower = io::lower_case(path);
  if (!lower.ends_with(".svg") && !lower.ends_with(".png"))
    throw InputError(path + ": a picture is .svg or .png");
  return lower.ends_with(".svg");
}

Grid grid_around(const Scene& scene, std::size_t columns, std::size_t rows) {
  const auto& [disks, box, origin, walls] = scene;
  if (const auto* channel = std::get_if<Channel>(&walls))
    return {
        {origin.x, channel->lower}, {origin.x + channel->length, channel->upper}, columns, rows};
  if (const auto* container = std::get_if<Container>(&walls)) {
    const Complex corner = corner_of(walls);
    return {to_vec(corner), to_vec(2.0 * to_complex(container->center) - corner), columns, rows};
  }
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
  const auto* floor = std::get_if<PlaneWall>(&walls);
  return {{grid.low.x - pad, floor != nullptr ? floor->y : grid.low.y - pad},
          {grid.high.x + pad, grid.high.y + pad},
          columns,
          rows};
}

std::string draw(const Scene& scene, const Solution& solution, const PictureOptions& options,
                 const std::string& path) {
  constexpr Color grey{205, 205, 205};
  const bool with_flow = options.flow != FlowShade::none;
  return compose(scene, with_flow ? 2 : 1, path, [&](Canvas& canvas, const View& view) {
    std::vector<Shading> bars;
    if (with_flow) bars.push_back(draw_flow(canvas, view, solution, options.flow));
    if (!options.chains) bars.push_back(shade_disks(scene.disks, solution, options.disks));
    for (std::size_t i = 0; i < scene.disks.size(); ++i) {
      const auto& [center, radius] = scene.disks[i];
      for (const Complex image : view.images(to_complex(center), radius))
        canvas.disk(view.pixel(image), std::max(view.scale * radius, 0.6),
                    options.chains ? grey : bars.back().color(i));
    }
    draw_body_links(canvas, view, scene, solution);
    if (options.chains) bars.push_back(draw_chains(canvas, view, scene, solution));
    return bars;
  });
}

std::string draw(const Scene& scene, const Conduction& conduction, const std::string& path) {
  return compose(scene, 1, path, [&](Canvas& canvas, const View& view) {
    const PotentialField at_pixels = conduction.field_at(view.pixel_centres());
    const Shading shading("potential", at_pixels.potential, Palette::viridis);
    Image image = shading.image(view.width, view.height);
    add_equipotentials(at_pixels, 1 / view.scale, image);
    canvas.paste(image, view.left, View::top);
    for (const auto& [center, radius] : scene.disks) {
      const double pixels = view.scale * radius;
      for (const Complex place : view.images(to_complex(center), radius)) {
        std::vector<Vec2> outline =
            view.polygon(place, radius, 6 + static_cast<int>(5 * std::sqrt(pixels)));
        outline.push_back(outline[0]);
        canvas.line(outline, std::min(1.5, pixels / 10), ink);
      }
    }
    return std::vector{shading};
  });
}

}  // namespace peanut::plot
