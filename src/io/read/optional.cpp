#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/read/formats.hpp"
#include "io/read/names.hpp"

namespace peanut::io {
namespace {

/// Null, or the one heading that was passed over and fits.
template <class Fits>
Heading* find_spare(Table& table, const std::string& name, const Fits& fits) {
  Heading* found = nullptr;
  for (Heading& heading : table.findings.headings) {
    if (!heading.name.empty() || heading.spare.size() != table.rows() || !fits(heading.text))
      continue;
    if (found != nullptr) {
      throw InputError(fmt::format(
          "{}: two columns hold {}, {} and {}. Keep one, or name the columns with --columns",
          table.source, name, shown(found->text), shown(heading.text)));
    }
    found = &heading;
  }
  return found;
}

void take_number(Table& table, const std::string& name, bool is_lenient) {
  const auto fits = [&](const std::string& text) { return optional_name(text) == name; };
  if (is_lenient && std::ranges::count_if(table.findings.headings, fits, &Heading::text) > 1)
    return;
  Heading* heading = find_spare(table, name, fits);
  if (heading == nullptr) return;
  const auto text = std::ranges::find(heading->spare, -HUGE_VAL);
  if (text != heading->spare.end() && is_lenient) return;
  if (text != heading->spare.end())
    table.fail_at(text - heading->spare.begin(),
                  fmt::format("the cell for {} is not a usable number", name));
  heading->name = name;
  table.columns.push_back({name, std::move(heading->spare)});
}

std::vector<double> body_cells(Table& table, const std::string& given) {
  const std::string_view meant = optional_name(given);
  Heading* heading = find_spare(table, "the bodies", [&](const std::string& text) {
    return lower_case(text) == lower_case(given);
  });
  if (heading == nullptr && !meant.empty())
    heading = find_spare(table, "the bodies",
                         [&](const std::string& text) { return optional_name(text) == meant; });
  if (heading != nullptr) {
    heading->name = "body";
    return std::move(heading->spare);
  }
  if (known_name(given) != "type" || table.types.empty())
    throw InputError(fmt::format("{}: there is no spare column {} for the rigid bodies",
                                 table.source, shown(given)));
  std::vector<double> cells;
  for (const std::string& type : table.types)
    cells.push_back(parse_number(type).value_or(type.empty() ? NAN : -HUGE_VAL));
  return cells;
}

void take_bodies(Table& table, const std::string& given) {
  std::vector<double> bodies = body_cells(table, given);
  for (std::size_t row = 0; row < bodies.size(); ++row) {
    double& body = bodies[row];
    if (std::isnan(body)) body = -1;
    if (!(std::abs(body) < 0x1p53) || body != std::floor(body))
      table.fail_at(row,
                    fmt::format("{} must be a whole number, or else empty or -1 for a free disk",
                                shown(given)));
    if (body < -1 && table.findings.format == "GSD")
      table.fail_at(
          row, fmt::format("the body {} is one of HOOMD's floppy ones, which are not rigid", body));
  }
  if (optional_name(given) == "mol" && std::ranges::count(bodies, 0) > 1)
    table.note(
        "the disks of molecule 0 are one body, as under LAMMPS's fix rigid. Give free disks "
        "numbers of their own");
  table.columns.push_back({"body", std::move(bodies)});
}

}  // namespace

void take_optional_columns(Table& table, const ReadOptions& options) {
  if (!options.rigid.empty()) take_bodies(table, options.rigid);
  for (const std::string& name : options.optional) take_number(table, name, options.is_lenient);
  for (Heading& heading : table.findings.headings) heading.spare = {};
}

}  // namespace peanut::io
