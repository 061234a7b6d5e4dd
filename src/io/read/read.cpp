#include "io/read/read.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "io/gsd.hpp"
#include "io/paths.hpp"
#include "io/read/layout.hpp"
#include "io/read/parsed_file.hpp"
#include "io/read/rows.hpp"
#include "io/vtk_series.hpp"
#include "numerics/scalar.hpp"

namespace peanut::io {
namespace {

FileFrames parse_text(const Lines& lines, const ReadOptions& options) {
  const auto alone = [&](auto* parse) {
    return FileFrames{
        [parse, lines, &options](std::size_t, std::size_t) { return parse(lines, options); }};
  };
  if (Lines first = lines; !first.next_filled())
    throw InputError(fmt::format("{}: the file is empty, with no rows", lines.source()));
  if (options.skip_lines) return parse_delimited(lines, options);
  if (looks_like_dump(lines)) return parse_dump(lines, options);
  if (looks_like_vtk(lines)) return alone(parse_vtk);
  if (looks_like_lammps_data(lines)) return alone(parse_lammps_data);
  if (looks_like_xyz(lines, options)) return parse_xyz(lines, options);
  return parse_delimited(lines, options);
}

/// ASE keeps velocities as momenta.
void divide_momenta(Table& table) {
  const std::vector<double> masses = table.values("mass");
  for (const std::string axis : {"x", "y", "z"}) {
    const std::string name = "momentum" + axis;
    std::vector<double>* values = table.find(name);
    if (values == nullptr) continue;
    if (table.has("mass") && !table.has("v" + axis)) {
      for (std::size_t row = 0; row < masses.size(); ++row) {
        if (!(masses[row] > 0)) table.fail_at(row, "a momentum needs a positive mass");
        (*values)[row] /= masses[row];
      }
      table.rename(name, "v" + axis);
    } else if (!table.has("v" + axis)) {
      table.findings.why_no_motions =
          "it has momenta, and no masses to divide them by. Add a column \"masses\"";
    }
    table.drop(name);
  }
  table.drop("mass");
}

void radii_from_sizes(Table& table) {
  for (const std::string name : {"radius", "diameter", "area"}) {
    std::vector<double>* values = table.find(name);
    if (values == nullptr) continue;
    for (double& value : *values)
      value = name == "area" ? std::sqrt(value / pi) : name == "diameter" ? value / 2 : value;
    const std::string heading = table.heading_of(name);
    if (meaning_of(heading).rank >= Rank::second_choice) {
      table.findings.radius_is_inferred = true;
      table.note(
          fmt::format("the column {} is taken as the {} of each disk", shown(heading), name));
    }
    table.rename(name, "radius");
    return;
  }
}

void radii_from_types(Table& table, const std::map<std::string, double>& type_radius) {
  if (table.types.empty())
    throw InputError(table.source + ": --type-radius needs a column \"type\"");
  if (table.has("radius") && !table.findings.radius_is_inferred)
    table.note("the radii by type replace the file's own");
  table.drop("radius");
  table.findings.radius_is_inferred = false;
  std::vector<double> radii;
  for (const std::string& type : table.types) {
    const auto found = type_radius.find(type);
    if (found == type_radius.end() || !(found->second > 0)) {
      table.fail_at(radii.size(),
                    fmt::format("the type {} has no radius in --type-radius", shown(type)));
    }
    radii.push_back(found->second);
  }
  table.columns.push_back({"radius", std::move(radii)});
}

void require_finite(const Table& table) {
  for (const auto& [name, values] : table.columns) {
    const auto bad = std::ranges::find_if(values, [](double x) { return !std::isfinite(x); });
    if (bad != values.end()) table.fail_at(bad - values.begin(), name + " is not a finite number");
  }
}

void note_passed_over(Table& table) {
  constexpr std::size_t most = 12;
  Cells unused;
  for (const Heading& heading : table.findings.headings) {
    if (heading.name.empty() && !heading.quiet && unused.size() < most)
      unused.push_back(shown(heading.text));
  }
  if (!unused.empty()) table.note(fmt::format("columns not used: {}", fmt::join(unused, ", ")));
}

}  // namespace

template <class Work>
auto ParsedFile::naming_foreign(const Work& work) const {
  try {
    return work();
  } catch (const InputError&) {
    if (!start_.empty() && (options_.columns.empty() || start_.find('\0') != std::string::npos))
      refuse_foreign(start_, source_);
    throw;
  }
}

ParsedFile::ParsedFile(std::string bytes, std::string source, ReadOptions options, LineGap gap)
    : text_(std::move(bytes)), source_(std::move(source)), options_(std::move(options)) {
  if (gsd::is_gsd(text_)) {
    frames_ = parse_gsd(Bytes(text_), source_, options_);
    return;
  }
  start_ = text_.substr(0, 4096);
  frames_ = naming_foreign([&] {
    text_ = decode(std::move(text_), source_);
    if (std::string fenced = fenced_part({text_, source_}); !fenced.empty())
      text_ = std::move(fenced);
    return parse_text({text_, source_, gap}, options_);
  });
}

ParsedFile::ParsedFile(Bytes gsd_file, std::string source, ReadOptions options)
    : source_(std::move(source)),
      options_(std::move(options)),
      frames_(parse_gsd(std::move(gsd_file), source_, options_)) {}

Table ParsedFile::table(std::size_t index, std::size_t number, std::size_t count) const {
  Reading reading = naming_foreign([&] { return frames_.read(index, number); });
  if (reading.table.rows() == 0) throw InputError(source_ + ": there are no rows");
  reading.table.findings.frame = number;
  reading.table.findings.frames = count;
  require_finite(reading.table);
  divide_momenta(reading.table);
  Table table = into_plane(std::move(reading), options_);
  if (options_.type_radius.empty() || table.has("radius") || table.has("diameter"))
    radii_from_sizes(table);
  table.drop("area");
  if (!options_.type_radius.empty()) radii_from_types(table, options_.type_radius);
  require_finite(table);
  take_optional_columns(table, options_);
  note_passed_over(table);
  return table;
}

Table parse_table(std::string bytes, const std::string& source, const ReadOptions& options) {
  const ParsedFile file(std::move(bytes), source, options);
  const FileFrames& frames = file.frames();
  const std::size_t chosen = pick_frame(options, frames.count, source, frames.cause);
  return file.table(chosen, chosen, frames.count);
}

Table read_member(const std::string& series, std::span<const SeriesEntry> entries,
                  std::size_t frame, ReadOptions options) {
  const std::string member = beside(series, entries[frame].name);
  options.frame.reset();
  Table table = parse_table(read_bytes(member), member, options);
  table.findings.frames = entries.size();
  table.findings.frame = frame;
  table.findings.time = entries[frame].time;
  return table;
}

Table read_table(const std::string& path, const ReadOptions& options) {
  std::string bytes = read_bytes(path);
  if (!names_vtk_series(path)) return parse_table(std::move(bytes), source_name(path), options);
  const std::vector<SeriesEntry> entries = parse_series(bytes, path);
  return read_member(path, entries, pick_frame(options, entries.size(), path), options);
}

}  // namespace peanut::io
