// ParaView's file series: a JSON index, NAME.vtk.series, of one legacy VTK file per frame.
#pragma once

#include <string>
#include <vector>

namespace peanut::io {

struct SeriesEntry {
  std::string name;
  double time = 0;
};

bool names_vtk_series(const std::string& path);

std::string format_series(const std::vector<SeriesEntry>& entries);
/// Throws InputError, naming `source`, for anything else.
std::vector<SeriesEntry> parse_series(std::string_view text, const std::string& source);

}  // namespace peanut::io
