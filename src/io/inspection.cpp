#include "io/inspection.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

#include "io/text.hpp"
#include "peanut/suspension.hpp"
#include "plane/geometry/gaps.hpp"

namespace peanut::io {
namespace {

using Facts = nlohmann::ordered_json;

std::string way_apart(const Table& table, std::span<const Disk> disks, const Options& options) {
  // Shrinking further than this makes another suspension.
  constexpr double least_factor = 0.94;
  double factor = 0;
  try {
    factor = shrink_factor(disks, 1e-3, options.box, options.walls);
  } catch (const GapError&) {
    return "Some centres lie outside, so check the walls";
  } catch (const DiskError& same_centre) {
    return fmt::format("Some have the same centre, as {} {} and {} do. Remove one",
                       table.place + "s", table.lines[same_centre.disks()[0]],
                       table.lines[same_centre.disks()[1]]);
  }
  if (factor >= least_factor) {
    return fmt::format(
        "Move them apart with --separate-to-gap 1e-3, or pass --shrink-to-gap 1e-3, which takes "
        "{:.2g}% of their area",
        100 * (1 - square(factor)));
  }
  return fmt::format(
      "The worst overlap is {:.0f}% of a contact distance, so check the {}. Soft disks "
      "can be moved apart with --separate-to-gap 1e-3",
      100 * (1 - factor), table.has("radius") ? "radii" : "--radius or --type-radius");
}

Facts cell_facts(const std::optional<Box>& box) {
  return box ? Facts{box->lx, box->ly, box->tilt} : Facts();
}

void add_gap(Facts& facts, const Table& table, const Arrangement& arrangement) {
  if (arrangement.size() == 1 && !arrangement.lattice && arrangement.walls.empty()) return;
  // A pair beyond the reach has a wider gap than that, in its smaller radii too.
  double reach = 0.25;
  NarrowestGap narrowest = narrowest_gap(arrangement, reach);
  while (narrowest.gap > reach) narrowest = narrowest_gap(arrangement, reach *= 2);
  facts["narrowest_gap"] = narrowest.gap;
  facts["narrowest_pair"] = {table.lines[narrowest.disks[0]], table.lines[narrowest.disks[1]]};
  if (narrowest.wall != nullptr) facts["narrowest_wall"] = narrowest.wall;
}

}  // namespace

std::string numbers_passed_over(const Table& table, bool harmless_too) {
  Cells headings;
  for (const Heading& heading : table.findings.headings) {
    if (heading.has_numbers && !heading.quiet && (harmless_too || !heading.harmless) &&
        headings.size() < 6)
      headings.push_back(shown(heading.text));
  }
  return fmt::format("{}", fmt::join(headings, ", "));
}

void note_unread(Table& table, bool radius_is_given) {
  const Findings& found = table.findings;
  if (!found.why_no_box.empty() && !table.channel)
    table.note("the file's cell is not used: " + found.why_no_box);
  if (!found.why_no_motions.empty())
    table.note("the velocities cannot be read: " + found.why_no_motions);
  if (table.has("radius") || radius_is_given) return;
  if (std::set(table.types.begin(), table.types.end()).size() > 1)
    table.note("has several types and no radii, so all are 1. See --type-radius");
  if (const std::string others = numbers_passed_over(table, true); !others.empty()) {
    table.note(
        fmt::format("no column gives the radius, so it is 1. If {} does, name it with --columns; "
                    "or see --radius",
                    others));
  }
}

std::string advise(const Table& table, std::span<const Disk> disks, const Options& options,
                   const DiskError& error) {
  if (dynamic_cast<const GapError*>(&error) == nullptr) return table.describe(error);
  const bool curable = !error.fault().starts_with("have the same centre");
  return table.describe(error) + ". " + (curable ? way_apart(table, disks, options) : "Remove one");
}

Facts inspect(const Table& table, std::span<const Disk> disks, const Options& options) {
  const std::optional<Box>& box = options.box;
  const Findings& found = table.findings;
  Facts used = Facts::object();
  Facts passed_over = Facts::array();
  for (const Heading& heading : found.headings) {
    if (!heading.name.empty()) used[heading.name] = heading.text;
    if (heading.name.empty() && !heading.text.empty()) passed_over.push_back(heading.text);
  }
  const auto [least, most] = std::ranges::minmax(disks, {}, &Disk::radius);
  const std::optional<Box> cell = box || has_walls(options.walls) ? box : table.box;
  const Walls walls =
      box || has_walls(options.walls) || !table.channel ? options.walls : *table.channel;
  const auto* channel = std::get_if<Channel>(&walls);
  Facts facts{
      {"inspection_version", 1},
      {"format", found.format},
      {"frames", found.frames},
      {"frame", found.frame},
      {"plane", found.plane},
      {"columns_used", used},
      {"columns_passed_over", passed_over},
      {"disks", disks.size()},
      {"radii", {least.radius, most.radius}},
      {"cell", cell_facts(cell)},
      {"cell_is_used", box.has_value()},
      {"channel",
       channel != nullptr ? Facts{channel->length, channel->lower, channel->upper} : Facts()},
      {"walls_are_used", has_walls(options.walls)},
      {"origin", {table.origin.x, table.origin.y}},
      {"area_fraction", area_fraction(disks, cell, walls)},
      {"narrowest_gap", nullptr},
      {"narrowest_pair", nullptr},
      {"notes", table.notes},
      {"stops", Facts::array()}};
  try {
    add_gap(facts, table, Arrangement(disks, box, options.walls));
    static_cast<void>(Suspension(disks, {.box = box, .walls = options.walls}));
  } catch (const DiskError& error) {
    facts["stops"].push_back(advise(table, disks, options, error));
  } catch (const InputError& error) {
    facts["stops"].push_back(error.what());
  }
  return facts;
}

}  // namespace peanut::io
