// GSD files in HOOMD-blue's schema, after its specification.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "io/gsd.hpp"
#include "io/read/rows.hpp"
#include "runtime/digest.hpp"

namespace peanut::io {
namespace {

using Numbers = std::vector<double>;

/// One frame. What it leaves out is as in frame 0, if that has as many particles.
class HoomdFrame {
 public:
  HoomdFrame(const gsd::Reader& file, std::size_t frame, const std::string& source)
      : file_(&file), frame_(frame), place_(fmt::format("{}: frame {}", source, frame)) {
    const double stated = shared("particles/N", 1).value_or(Numbers{0})[0];
    if (!(stated >= 0 && stated < 0x1p32)) fail("the number of particles is damaged");
    count = static_cast<std::size_t>(stated);
    const std::optional<gsd::Chunk> first = file.find(0, "particles/N");
    inherits_ = first && first->numbers() == Numbers{stated};
  }

  [[nodiscard]] std::optional<gsd::Chunk> chunk(std::string_view name, bool inherit = true) const {
    std::optional<gsd::Chunk> found = file_->find(frame_, name);
    return found || !inherit ? found : file_->find(0, name);
  }
  [[nodiscard]] std::optional<Numbers> shared(std::string_view name, std::size_t size) const {
    return checked(chunk(name), size);
  }
  /// `width` numbers for each particle.
  [[nodiscard]] std::optional<Numbers> each(std::string_view name, std::size_t width) const {
    return checked(chunk(name, inherits_), count * width);
  }
  /// One number that no result depends on, so that its absence or damage is no fault.
  [[nodiscard]] std::optional<double> label(std::string_view name) const {
    const std::optional<gsd::Chunk> found = chunk(name);
    const Numbers values = found ? found->numbers() : Numbers{};
    return values.size() == 1 ? std::optional(values[0]) : std::nullopt;
  }
  [[noreturn]] void fail(std::string_view fault) const {
    throw InputError(fmt::format("{}: {}", place_, fault));
  }

  std::size_t count = 0;

 private:
  [[nodiscard]] std::optional<Numbers> checked(const std::optional<gsd::Chunk>& found,
                                               std::size_t size) const {
    if (!found) return {};
    Numbers values = found->numbers();
    if (values.size() != size)
      fail(fmt::format("{} has {} numbers, and not {}", shown(found->name), values.size(), size));
    if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); }))
      fail(fmt::format("{} holds a number that is not finite", shown(found->name)));
    return values;
  }

  const gsd::Reader* file_;
  std::size_t frame_;
  std::string place_;
  bool inherits_ = false;
};

void add_column(Table& table, const std::string& name, const std::string& chunk, Numbers values) {
  table.drop(name);
  table.columns.push_back({name, std::move(values)});
  table.findings.headings.push_back({chunk, name});
}

void add_vector(Table& table, const std::string& stem, const std::string& chunk,
                const Numbers& values) {
  for (std::size_t axis = 0; axis < 3; ++axis) {
    Numbers part(values.size() / 3);
    for (std::size_t row = 0; row < part.size(); ++row) part[row] = values[3 * row + axis];
    add_column(table, stem + "xyz"[axis], fmt::format("{}.{}", chunk, "xyz"[axis]),
               std::move(part));
  }
}

/// The tilts are ratios, and the box is centred on the origin.
FileCell centred_cell(const HoomdFrame& frame) {
  const Numbers box = frame.shared("configuration/box", 6).value_or(Numbers{1, 1, 1, 0, 0, 0});
  const bool flat = frame.shared("configuration/dimensions", 1) == Numbers{2};
  const double lz = flat ? 0 : box[2];
  FileCell cell{{},
                {{{box[0], 0, 0}, {box[3] * box[1], box[1], 0}, {box[4] * lz, box[5] * lz, lz}}},
                {true, true, !flat}};
  for (std::size_t k = 0; k < 3; ++k)
    cell.origin[k] = -(cell.edges[0][k] + cell.edges[1][k] + cell.edges[2][k]) / 2;
  return cell;
}

/// The diameter of each type's shape, or zero where it has none.
Numbers shape_diameters(const HoomdFrame& frame) {
  Numbers diameters;
  const std::optional<gsd::Chunk> shapes = frame.chunk("particles/type_shapes");
  for (const std::string& text : shapes ? shapes->texts() : Cells{}) {
    const auto [kind, diameter] = gsd::parse_type_shape(text);
    if (kind && kind != "Sphere" && kind != "Disk")
      frame.fail(fmt::format("a type has the shape {}, and not a disk's", shown(*kind)));
    diameters.push_back(diameter);
  }
  return diameters;
}

void add_types_and_sizes(Table& table, const HoomdFrame& frame) {
  const std::optional<gsd::Chunk> named = frame.chunk("particles/types");
  const Cells names = named ? named->texts() : Cells{"A"};
  const Numbers by_shape = shape_diameters(frame);
  Numbers diameters;
  for (const double code : frame.each("particles/typeid", 1).value_or(Numbers(frame.count))) {
    if (!(code >= 0 && code < static_cast<double>(names.size())))
      table.fail_at(table.types.size(), fmt::format("the typeid {} has no type", code));
    const auto type = static_cast<std::size_t>(code);
    table.types.push_back(names[type]);
    diameters.push_back(type < by_shape.size() ? by_shape[type] : 0);
  }
  const std::optional<Numbers> own = frame.each("particles/diameter", 1);
  const bool has_shapes = std::ranges::max(diameters) > 0;
  if (own && has_shapes && !std::ranges::equal(*own, diameters, [](double a, double b) {
        return std::abs(a - b) <= 1e-6 * a;
      })) {
    table.note("the particles' diameters are used, and not those of type_shapes");
  }
  if (!own && !has_shapes) {
    diameters.assign(frame.count, 1);
    table.findings.radius_is_inferred = true;
    table.note("it has no diameters, and HOOMD's default is 1. See --radius and --type-radius");
  }
  if (own) diameters = *own;
  const auto bad = std::ranges::find_if(diameters, [](double size) { return !(size > 0); });
  if (bad != diameters.end())
    table.fail_at(bad - diameters.begin(), "the diameter is not positive");
  add_column(table, "diameter", !own && has_shapes ? "type_shapes" : "diameter", diameters);
}

/// The angular momentum in the body's axes is the vector part of conj(q) p / 2, where q is the
/// orientation and p the angmom.
void add_turning(Table& table, const HoomdFrame& frame) {
  const std::optional<Numbers> orientation = frame.each("particles/orientation", 4);
  const std::optional<Numbers> angmom = frame.each("particles/angmom", 4);
  const Numbers inertia =
      frame.each("particles/moment_inertia", 3).value_or(Numbers(3 * frame.count));
  Numbers angles(frame.count);
  Numbers spins(3 * frame.count);
  for (std::size_t row = 0; row < frame.count; ++row) {
    std::array<double, 4> q{1, 0, 0, 0};
    if (orientation) std::copy_n(&(*orientation)[4 * row], 4, q.begin());
    angles[row] = 2 * std::atan2(q[3], q[0]);
    for (std::size_t k = 0; angmom && k < 3; ++k) {
      const double* p = &(*angmom)[4 * row];
      const std::size_t a = (k + 1) % 3 + 1;
      const std::size_t b = (k + 2) % 3 + 1;
      const double momentum = (q[0] * p[k + 1] - p[0] * q[k + 1] - q[a] * p[b] + q[b] * p[a]) / 2;
      if (momentum == 0) continue;
      if (inertia[3 * row + k] > 0 && q[1] == 0 && q[2] == 0) {
        spins[3 * row + k] = momentum / inertia[3 * row + k];
      } else {
        table.findings.why_no_motions = fmt::format(
            "particle {} has an angmom, but no moment_inertia or an axis that is not z", row);
      }
    }
  }
  if (orientation) add_column(table, "angle", "orientation", angles);
  if (angmom) add_vector(table, "omega", "angmom", spins);
}

/// Our own files log every column in double precision. Another program may have changed the
/// schema's chunks since, and then those count.
void restore_logged(Reading& reading, const HoomdFrame& frame, const gsd::Reader& file) {
  Table& table = reading.table;
  const auto stamp = frame.chunk(fmt::format("{}checksum", gsd::frame_log));
  if (!stamp) return;
  if (frame.shared(fmt::format("{}version", gsd::frame_log), 1) != Numbers{gsd::log_version})
    frame.fail("its log is damaged, or comes from a later version of Peanut");
  Digest digest;
  for (const char* name : gsd::checked_chunks) {
    if (const auto chunk = frame.chunk(name)) digest.add(chunk->bytes);
  }
  if (stamp->texts() != Cells{fmt::format("{:016x}", digest.hash)}) {
    table.note("it was changed since Peanut wrote it, so the values in its log are passed over");
    return;
  }
  table.columns.clear();
  table.findings.headings.clear();
  for (const std::string& chunk : file.names()) {
    if (!chunk.starts_with(gsd::disk_log)) continue;
    const std::string heading = chunk.substr(gsd::disk_log.size());
    const std::string name = known_name(heading);
    if (const auto logged = frame.chunk(chunk); logged && !optional_name(heading).empty()) {
      table.findings.headings.push_back(
          {.text = heading, .harmless = true, .spare = logged->numbers()});
      continue;
    }
    const std::optional<Numbers> values = frame.each(chunk, 1);
    if (values && name == heading && !is_label(name)) add_column(table, name, chunk, *values);
  }
  if (!table.has("x") || !table.has("y")) frame.fail("its log has no positions");
  if (const auto ids = frame.chunk(fmt::format("{}ids", gsd::frame_log))) table.ids = ids->texts();
  if (!table.ids.empty() && table.ids.size() != frame.count) frame.fail("its ids are damaged");
  reading.cell.reset();
  for (const std::string_view kind : {"cell", "channel"}) {
    const auto cell = frame.shared(fmt::format("{}{}", gsd::frame_log, kind), 5);
    if (!cell) continue;
    const Numbers& c = *cell;
    reading.cell =
        FileCell{{c[3], c[4], 0}, {{{c[0], 0, 0}, {c[2], c[1], 0}}}, {true, kind == "cell", true}};
  }
}

Reading read_frame(const gsd::Reader& file, std::size_t chosen, const std::string& source) {
  const HoomdFrame frame(file, chosen, source);
  std::optional<Numbers> positions = frame.each("particles/position", 3);
  // A lone particle at the origin needs no chunk.
  if (frame.count == 0 || (!positions && frame.count > 1)) frame.fail("there are no positions");
  Reading reading{{}, centred_cell(frame)};
  Table& table = reading.table;
  table.source = source;
  table.place = "particle";
  table.lines.resize(frame.count);
  std::iota(table.lines.begin(), table.lines.end(), 0);
  table.findings.format = "GSD";
  table.findings.time = frame.label(fmt::format("{}time", gsd::frame_log));
  table.findings.step = frame.label("configuration/step");
  // The first frame leaves out what has the default value.
  if (!table.findings.step && std::ranges::count(file.names(), "configuration/step") > 0)
    table.findings.step = 0;
  add_vector(table, "", "position", positions.value_or(Numbers(3)));
  if (const auto velocities = frame.each("particles/velocity", 3))
    add_vector(table, "v", "velocity", *velocities);
  add_types_and_sizes(table, frame);
  add_turning(table, frame);
  for (const std::string name : {"body", "charge"}) {
    if (auto values = frame.each("particles/" + name, 1))
      table.findings.headings.push_back(
          {.text = name, .harmless = true, .quiet = true, .spare = std::move(*values)});
  }
  restore_logged(reading, frame, file);
  for (const std::string& name : file.names()) {
    if (name.starts_with("log/particles/") && !name.starts_with(gsd::disk_log))
      table.findings.headings.push_back(
          {.text = name.substr(name.rfind('/') + 1), .has_numbers = true});
  }
  return reading;
}

}  // namespace

FileFrames parse_gsd(Bytes bytes, const std::string& source, const ReadOptions& options) {
  if (!options.columns.empty() || options.skip_lines)
    throw InputError(source + ": a GSD file takes neither --columns nor --skip-lines");
  const gsd::Reader file(std::move(bytes), source);
  if (file.frames() == 0) throw InputError(source + ": the GSD file has no frames");
  return {
      [file, source](std::size_t index, std::size_t) { return read_frame(file, index, source); },
      file.frames()};
}

}  // namespace peanut::io
