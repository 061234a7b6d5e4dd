#include "io/vtk_series.hpp"

#include <fmt/format.h>

#include "io/json.hpp"
#include "io/text.hpp"
#include "peanut/errors.hpp"

namespace peanut::io {

bool names_vtk_series(const std::string& path) { return lower_case(path).ends_with(".vtk.series"); }

std::string format_series(const std::vector<SeriesEntry>& entries) {
  Json json{{"file-series-version", "1.0"}, {"files", Json::array()}};
  for (const auto& [name, time] : entries)
    json["files"].push_back({{"name", name}, {"time", time}});
  try {
    return json.dump(1) + '\n';
  } catch (const Json::exception&) {
    throw InputError("the name of a VTK series must be UTF-8");
  }
}

std::vector<SeriesEntry> parse_series(std::string_view text, const std::string& source) {
  try {
    std::vector<SeriesEntry> entries;
    const auto json = Json::parse(text);
    for (const auto& file : json.at("files")) entries.push_back({file.at("name"), file.at("time")});
    return entries;
  } catch (const Json::parse_error& error) {
    throw InputError(fmt::format("{}: byte {}: the series is cut or damaged", source, error.byte));
  } catch (const Json::exception&) {
    throw InputError(source + ": a series must list files, each with a name and a time");
  }
}

}  // namespace peanut::io
