#include <fmt/format.h>

#include "commands.hpp"
#include "io/read/read.hpp"
#include "io/results.hpp"
#include "peanut/errors.hpp"
#include "plane/geometry/gaps.hpp"

namespace peanut::cli {
namespace {

std::vector<Disk> shape_of(const Arguments& arguments) {
  const std::string& shape = arguments.shape;
  const double radius = arguments.radius.value_or(1);
  if (shape == "dumbbell") return generate_line(2, arguments.packing.min_gap, radius);
  if (names_shape_file(shape))
    return io::read_table(shape, {.needs_motions = false, .needs_loads = false}).disks(radius);
  const std::size_t count =
      io::parse_count(shape.substr(std::min<std::size_t>(4, shape.size()))).value_or(0);
  if (count == 0)
    throw InputError("a rod needs its number of disks, as in --shape rod:5; not " +
                     io::shown(shape));
  return generate_line(count, arguments.packing.min_gap, radius);
}

io::Table generated(const Arguments& arguments, Console& console) {
  PackingOptions options = arguments.packing;
  const double radius = arguments.radius.value_or(1);
  switch (arguments.command) {
    case Command::cluster:
      return io::disk_table(generate_cluster(options.count, options.min_gap, options.seed, radius),
                            {});
    case Command::hexagon:
      return io::disk_table(generate_hexagon(options.count, options.min_gap, radius), {});
    case Command::line:
      return io::disk_table(generate_line(options.count, options.min_gap, radius), {});
    default:
      break;
  }
  options.walls = given_walls(arguments);
  const bool is_enclosed = area_within(options.walls).has_value();
  if (options.count == 0 && (!is_enclosed || options.fraction == 0))
    throw InputError(is_enclosed ? "a packing needs --count or --fraction"
                                 : "a packing needs a --count of at least 1");
  if (!options.jammed && options.fraction == 0 && !is_enclosed)
    throw InputError("a packing needs --fraction, between 0 and 1, or --jammed");
  options.radii = {radius};
  options.spread = !arguments.radius_range.empty();
  if (options.spread)
    options.radii = numbers_of(arguments.radius_range, "--radius-range MIN,MAX", 2, 2);
  if (!arguments.radii.empty())
    options.radii = numbers_of(arguments.radii, "--radii R1,R2,...", 1, 1000);
  if (!arguments.shape.empty()) options.shape = shape_of(arguments);
  options.progress = console.progress();
  const Packing packing = generate_packing(options);
  const double fraction = area_fraction(
      packing.disks, is_enclosed ? std::nullopt : std::optional(packing.box), options.walls);
  if (options.jammed) {
    console.chat(fmt::format("They jam at the area fraction {:.5f}{}.", fraction,
                             is_enclosed ? ", with their radii scaled to fill the walls" : ""));
  } else if (is_enclosed) {
    console.chat(
        fmt::format("{} disks fill the area fraction {:.5f}.", packing.disks.size(), fraction));
  }
  std::vector<std::int64_t> bodies(options.shape.empty() ? 0 : packing.disks.size());
  for (std::size_t k = 0; k < bodies.size(); ++k)
    bodies[k] = static_cast<std::int64_t>(k / options.shape.size());
  if (!options.periodic) {
    io::Table table = io::disk_table(packing.disks, {}, bodies);
    table.take_walls(options.walls);
    return table;
  }
  console.chat(fmt::format("The periodic cell is --box {},{}", packing.box.lx, packing.box.ly));
  return io::disk_table(packing.disks, packing.box, bodies);
}

}  // namespace

int run_generate(const Arguments& arguments, Console& console) {
  io::write_table(arguments.output, generated(arguments, console));
  return 0;
}

}  // namespace peanut::cli
