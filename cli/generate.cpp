#include <fmt/format.h>

#include "commands.hpp"
#include "peanut/text.hpp"

namespace peanut::cli {
namespace {

std::vector<Disk> shape_of(const Arguments& arguments) {
  const std::string& shape = arguments.shape;
  const double radius = arguments.packing.radii[0];
  if (arguments.shape_is_file()) {
    DiskTable file = Job(shape, {Purpose::positions}).file;
    if (std::ranges::count(file.columns, "radius", &NamedColumn::name) == 0) {
      for (Disk& disk : file.disks) disk.radius = radius;
    }
    return file.disks;
  }
  const std::size_t count =
      shape == "dumbbell"
          ? 2
          : parse_count(shape.substr(std::min<std::size_t>(4, shape.size()))).value_or(0);
  if (count == 0)
    throw InputError("a rod needs its number of disks, as in --shape rod:5; not " + shown(shape));
  return generate_line(count, arguments.packing.min_gap, radius);
}

DiskFile packed(const Arguments& arguments, Console& console) {
  PackingOptions options = arguments.packing;
  options.walls = arguments.job.options.walls;
  const auto* channel = std::get_if<Channel>(&options.walls);
  const bool is_enclosed = channel != nullptr || std::holds_alternative<Container>(options.walls);
  if (!arguments.shape.empty()) options.shape = shape_of(arguments);
  options.progress = console.progress();
  const auto [disks, box] = generate_packing(options);
  const double fraction =
      area_fraction(disks, is_enclosed ? std::nullopt : std::optional(box), options.walls);
  if (options.jammed) {
    console.chat(fmt::format("They jam at the area fraction {:.5f}{}.", fraction,
                             is_enclosed ? ", with their radii scaled to fill the walls" : ""));
  } else if (is_enclosed) {
    console.chat(fmt::format("{} disks fill the area fraction {:.5f}.", disks.size(), fraction));
  }
  DiskFile file{disks};
  for (std::size_t k = 0; !options.shape.empty() && k < disks.size(); ++k)
    file.problem.bodies.push_back(static_cast<std::int64_t>(k / options.shape.size()));
  if (channel != nullptr) file.channel = *channel;
  if (options.periodic) {
    console.chat(fmt::format("The periodic cell is --box {},{}", box.lx, box.ly));
    file.box = box;
  }
  return file;
}

DiskFile generated(const Arguments& arguments, Console& console) {
  const PackingOptions& given = arguments.packing;
  const double radius = given.radii[0];
  if (arguments.generator == "cluster")
    return {generate_cluster(given.count, given.min_gap, given.seed, radius)};
  if (arguments.generator == "hexagon")
    return {generate_hexagon(given.count, given.min_gap, radius)};
  if (arguments.generator == "line") return {generate_line(given.count, given.min_gap, radius)};
  return packed(arguments, console);
}

}  // namespace

int run_generate(const Arguments& arguments, Console& console) {
  write_disks(arguments.job.output, generated(arguments, console));
  return 0;
}

}  // namespace peanut::cli
