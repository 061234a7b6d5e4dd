#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "io/text.hpp"
#include "io/write/write.hpp"

namespace peanut::io {
namespace {

// LAMMPS counts ids and types from 1, in 32 bits.
constexpr std::size_t largest_tag = 0x7FFFFFFE;

std::string dump_bounds(const Table& table) {
  const double depth = depth_of(table);
  if (const auto& channel = table.channel) {
    return fmt::format("pp ff pp\n{} {}\n{} {}\n{} {}\n", table.origin.x,
                       table.origin.x + channel->length, channel->lower, channel->upper, -depth / 2,
                       depth / 2);
  }
  if (!table.box) {
    const auto [left, right] = std::ranges::minmax(table.values("x"));
    const auto [bottom, top] = std::ranges::minmax(table.values("y"));
    return fmt::format("ff ff pp\n{} {}\n{} {}\n{} {}\n", left - depth, right + depth,
                       bottom - depth, top + depth, -depth / 2, depth / 2);
  }
  const auto [lx, ly, tilt] = *table.box;
  const auto [x, y] = table.origin;
  // LAMMPS wants the kind of box that it has, and that of a sheared run is tilted from its start.
  if (tilt == 0 && !table.is_sheared)
    return fmt::format("pp pp pp\n{} {}\n{} {}\n{} {}\n", x, x + lx, y, y + ly, -depth / 2,
                       depth / 2);
  return fmt::format("xy xz yz pp pp pp\n{} {} {}\n{} {} 0\n{} {} 0\n", x + std::min(0.0, tilt),
                     x + lx + std::max(0.0, tilt), tilt, y, y + ly, -depth / 2, depth / 2);
}

/// The labels as LAMMPS's numbers: all one higher if there is a 0. Empty if they cannot be.
std::vector<std::size_t> tags_of(const std::vector<std::string>& labels) {
  if (!all_counts(labels, largest_tag)) return {};
  std::vector<std::size_t> tags(labels.size());
  std::ranges::transform(labels, tags.begin(),
                         [](const auto& label) { return parse_count(label).value_or(0); });
  if (std::ranges::min(tags) == 0) std::ranges::for_each(tags, [](std::size_t& tag) { ++tag; });
  return tags;
}

/// LAMMPS wraps a position and keeps its velocity. So a disk outside the cell is written as its
/// image within, if the flow gives that another velocity. xu and yu keep the paths continuous.
Table with_wrapped_velocities(Table table) {
  const Gradient g = table.gradient;
  if (!table.box || !table.has("vx") || (g.xx == 0 && g.xy == 0 && g.yx == 0)) return table;
  const auto [lx, ly, tilt] = *table.box;
  const Column xu{"xu", table.values("x")};
  const Column yu{"yu", table.values("y")};
  const std::array parts{table.find("x"), table.find("y"), table.find("vx"), table.find("vy")};
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const double height = (yu.values[row] - table.origin.y) / ly;
    const double up = std::floor(height);
    const double along = (xu.values[row] - table.origin.x - height * tilt) / lx;
    const double across = up != 0 || g.xx != 0 || g.yx != 0 ? std::floor(along) : 0;
    const Vec2 shift{across * lx + up * tilt, up * ly};
    const std::array change{shift.x, shift.y, g.xx * shift.x + g.xy * shift.y,
                            g.yx * shift.x + g.yy * shift.y};
    for (std::size_t k = 0; k < parts.size(); ++k) (*parts[k])[row] -= change[k];
  }
  if (table.time || *parts[0] != xu.values || *parts[1] != yu.values)
    table.columns.insert(table.columns.end(), {xu, yu});
  return table;
}

}  // namespace

std::string format_dump(const Table& given, std::size_t frame) {
  Table table = with_wrapped_velocities(given);
  // Readers differ on whether the time may come first; all of them pass over a column.
  if (table.time) {
    const auto unwrapped = std::ranges::find(table.columns, "xu", &Column::name);
    table.columns.insert(unwrapped, {"time", std::vector<double>(table.rows(), *table.time)});
  }
  std::string text = fmt::format(
      "ITEM: TIMESTEP\n{}\nITEM: NUMBER OF ATOMS\n{}\nITEM: BOX BOUNDS {}ITEM: ATOMS id type",
      frame, table.rows(), dump_bounds(table));
  std::vector<Values> columns;
  for (const Field& field : fields_of(table)) {
    for (const std::string& name : field.headings)
      text += name == "omega" ? " omegaz" : name == "torque" ? " tqz" : " " + name;
    columns.insert(columns.end(), field.columns.begin(), field.columns.end());
  }
  std::vector<std::size_t> ids = tags_of(table.ids);
  if (std::set(ids.begin(), ids.end()).size() != ids.size()) ids.clear();
  const std::vector<std::size_t> types = tags_of(table.types);
  const bool renumbered =
      all_counts(table.ids, SIZE_MAX - 1) && (ids.empty() || ids[0] != parse_count(table.ids[0]));
  text += renumbered ? " input_id\n" : "\n";
  put_rows(
      text, table.rows(), columns, ' ',
      [&](std::size_t row) {
        return fmt::format("{} {} ", ids.empty() ? row + 1 : ids[row],
                           types.empty() ? 1 : types[row]);
      },
      [&](std::size_t row) { return renumbered ? " " + table.ids[row] : ""; });
  return text;
}

}  // namespace peanut::io
