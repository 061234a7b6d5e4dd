#include "io/table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <utility>

namespace peanut::io {

const std::vector<double>* Table::find(std::string_view name) const {
  const auto column = std::ranges::find(columns, name, &Column::name);
  return column == columns.end() ? nullptr : &column->values;
}

std::vector<double>* Table::find(std::string_view name) {
  return const_cast<std::vector<double>*>(std::as_const(*this).find(name));
}

std::vector<double> Table::values(std::string_view name, double fallback) const {
  const std::vector<double>* column = find(name);
  return column != nullptr ? *column : std::vector<double>(rows(), fallback);
}

std::vector<Disk> Table::disks(double fallback_radius) const {
  const std::array parts{values("x"), values("y"), values("radius", fallback_radius)};
  std::vector<Disk> result(rows());
  for (std::size_t i = 0; i < result.size(); ++i)
    result[i] = {{parts[0][i], parts[1][i]}, parts[2][i]};
  return result;
}

std::optional<Box> Table::cell() const {
  return channel ? Box{channel->length, channel->upper - channel->lower} : box;
}

void Table::take_walls(const Walls& walls) {
  const auto* given = std::get_if<Channel>(&walls);
  if (given == nullptr) return;
  channel = *given;
  origin.y = given->lower;
}

std::string Table::heading_of(std::string_view name) const {
  const auto heading = std::ranges::find(findings.headings, name, &Heading::name);
  return heading == findings.headings.end() ? std::string(name) : heading->text;
}

void Table::rename(std::string_view name, std::string_view to) {
  for (Column& column : columns) {
    if (column.name == name) column.name = to;
  }
  for (Heading& heading : findings.headings) {
    if (heading.name == name) heading.name = to;
  }
}

void Table::consume(std::string_view name) {
  std::erase_if(columns, [&](const Column& column) { return column.name == name; });
}

void Table::drop(std::string_view name) {
  consume(name);
  for (Heading& heading : findings.headings) {
    if (heading.name == name) heading = {.text = heading.text, .harmless = true, .quiet = true};
  }
}

Table Table::excerpt(std::span<const std::size_t> rows) const {
  const auto pick = [&]<class Entry>(const std::vector<Entry>& entries) {
    std::vector<Entry> picked;
    for (std::size_t k = 0; !entries.empty() && k < rows.size(); ++k)
      picked.push_back(entries[rows[k]]);
    return picked;
  };
  Table part;
  for (const auto& [name, values] : columns) part.columns.push_back({name, pick(values)});
  for (const auto& [text, name, has_numbers, harmless, quiet, spare] : findings.headings)
    part.findings.headings.push_back({text, name, has_numbers, harmless, quiet, pick(spare)});
  part.ids = pick(ids);
  part.types = pick(types);
  part.lines = pick(lines);
  part.source = source;
  part.notes = notes;
  part.findings.format = findings.format;
  part.findings.why_no_box = findings.why_no_box;
  part.findings.why_no_motions = findings.why_no_motions;
  return part;
}

void Table::note(std::string_view sentence) {
  notes.push_back(fmt::format("{}: {}.", source, sentence));
}

void Table::fail_at(std::size_t row, std::string_view fault) const {
  throw InputError(fmt::format("{}: {} {}: {}", source, place, lines[row], fault));
}

std::string Table::describe(const DiskError& error) const {
  if (lines.empty()) return error.what();
  std::vector<std::size_t> places;
  for (const std::size_t disk : error.disks()) places.push_back(lines[disk]);
  const char* plural = places.size() == 1 ? "" : "s";
  return fmt::format("{0}: the {1}{2}{3} {4} {5}", source, place == "line" ? "disk" : place, plural,
                     place == "line" ? std::string(" on line") + plural : "",
                     fmt::join(places, " and "), error.fault());
}

}  // namespace peanut::io
