// A frame in HOOMD-blue's schema. That holds single precision, in a box centred on the origin; the
// log holds every column as it is.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "io/write/write.hpp"
#include "runtime/digest.hpp"

namespace peanut::io {
namespace {

using gsd::Chunk;
using gsd::Type;

struct CentredBox {
  Box box;
  /// The point that becomes the origin. It stays in place while a run's cell tilts.
  Vec2 center;
};

CentredBox centred_box(const Table& table) {
  if (const auto box = table.cell()) {
    const double tilt = table.first_tilt.value_or(box->tilt);
    return {*box, {table.origin.x + (box->lx + tilt) / 2, table.origin.y + box->ly / 2}};
  }
  const auto side = [&](const char* name) {
    const auto [low, high] = std::ranges::minmax(table.values(name));
    return 2.001 * (std::max(-low, high) + depth_of(table));
  };
  return {{side("x"), side("y"), 0}, {}};
}

void add_places(std::vector<Chunk>& chunks, const Table& table) {
  const auto [box, center] = centred_box(table);
  std::vector<double> positions;
  std::vector<double> images;
  for (const Disk& disk : table.disks()) {
    const double height = (disk.center.y - center.y) / box.ly;
    const double along = (disk.center.x - center.x - height * box.tilt) / box.lx;
    const double up = std::floor(height + 0.5);
    const double across = std::floor(along + 0.5);
    // Rounding must not put a disk on the far edge.
    const auto inside = [](double share) { return std::min(share, 0.5 - 0x1p-23); };
    positions.insert(positions.end(),
                     {inside(along - across) * box.lx + inside(height - up) * box.tilt,
                      inside(height - up) * box.ly, 0});
    images.insert(images.end(), {std::clamp(across, -2e9, 2e9), std::clamp(up, -2e9, 2e9), 0});
  }
  chunks.push_back(Chunk::of("configuration/box", Type::f32, 1,
                             std::array<double, 6>{box.lx, box.ly, 0, box.tilt / box.ly, 0, 0}));
  chunks.push_back(Chunk::of("particles/position", Type::f32, 3, positions));
  chunks.push_back(Chunk::of("particles/image", Type::i32, 3, images));
}

void add_types(std::vector<Chunk>& chunks, const Table& table) {
  if (table.types.empty()) return;
  std::map<std::string, double> codes;
  for (const std::string& type : table.types) codes[type];
  std::vector<std::string> names;
  for (auto& [name, code] : codes) {
    code = static_cast<double>(names.size());
    names.push_back(name);
  }
  std::vector<double> of_rows(table.rows());
  std::ranges::transform(table.types, of_rows.begin(),
                         [&](const auto& type) { return codes[type]; });
  chunks.push_back(Chunk::of("particles/types", names));
  chunks.push_back(Chunk::of("particles/typeid", Type::u32, 1, of_rows));
}

/// A disk of HOOMD's default mass 1 has the moment r^2 / 2, and its angmom is 2 q (0, 0, 0, L).
void add_motions(std::vector<Chunk>& chunks, const Table& table) {
  const std::array columns{table.values("radius", 1), table.values("vx"), table.values("vy"),
                           table.values("omega"), table.values("angle")};
  std::map<std::string, std::vector<double>> values;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto add = [&](const char* name, std::initializer_list<double> numbers) {
      values[name].insert(values[name].end(), numbers);
    };
    const double moment = columns[0][row] * columns[0][row] / 2;
    const double twice_momentum = 2 * moment * columns[3][row];
    const double cosine = std::cos(columns[4][row] / 2);
    const double sine = std::sin(columns[4][row] / 2);
    add("diameter", {2 * columns[0][row]});
    if (table.has("angle")) add("orientation", {cosine, 0, 0, sine});
    if (!table.has("vx")) continue;
    add("velocity", {columns[1][row], columns[2][row], 0});
    add("moment_inertia", {0, 0, moment});
    add("angmom", {-sine * twice_momentum, 0, 0, cosine * twice_momentum});
  }
  for (const auto& [name, numbers] : values) {
    const auto width = static_cast<std::uint32_t>(numbers.size() / table.rows());
    chunks.push_back(Chunk::of("particles/" + name, Type::f32, width, numbers));
  }
}

void add_log(std::vector<Chunk>& chunks, const Table& table) {
  Digest digest;
  for (const char* name : gsd::checked_chunks) {
    const auto chunk = std::ranges::find(chunks, name, &Chunk::name);
    if (chunk != chunks.end()) digest.add(chunk->bytes);
  }
  const auto named = [](const char* name) { return fmt::format("{}{}", gsd::frame_log, name); };
  chunks.push_back(Chunk::of(named("version"), Type::u32, 1, std::array{gsd::log_version}));
  chunks.push_back(Chunk::of(named("checksum"), std::array{fmt::format("{:016x}", digest.hash)}));
  if (table.time) chunks.push_back(Chunk::of(named("time"), Type::f64, 1, std::array{*table.time}));
  if (const auto box = table.cell()) {
    chunks.push_back(
        Chunk::of(named(table.channel ? "channel" : "cell"), Type::f64, 1,
                  std::array{box->lx, box->ly, box->tilt, table.origin.x, table.origin.y}));
  }
  if (!table.ids.empty()) chunks.push_back(Chunk::of(named("ids"), table.ids));
  for (const auto& [name, values] : table.columns)
    chunks.push_back(Chunk::of(fmt::format("{}{}", gsd::disk_log, name), Type::f64, 1, values));
}

}  // namespace

std::vector<Chunk> hoomd_chunks(const Table& table, std::size_t frame) {
  std::vector<Chunk> chunks{
      Chunk::of("configuration/step", Type::u64, 1, std::array{static_cast<double>(frame)}),
      Chunk::of("configuration/dimensions", Type::u8, 1, std::array{2.0}),
      Chunk::of("particles/N", Type::u32, 1, std::array{static_cast<double>(table.rows())})};
  add_places(chunks, table);
  add_types(chunks, table);
  add_motions(chunks, table);
  add_log(chunks, table);
  return chunks;
}

}  // namespace peanut::io
