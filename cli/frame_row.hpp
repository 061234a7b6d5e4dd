// One row of --summary: named numbers and texts.
#pragma once

#include "job.hpp"

namespace peanut::cli {

/// Solves a frame. A fault of its input gives the row of a failure.
Json solve_frame(const Arguments& arguments, io::Table frame);

/// A row without results.
Json failed_row(const std::string& cause);
inline bool has_results(const Json& row) { return row.contains("tolerance"); }

/// On one line. Bytes that are not UTF-8 are replaced.
inline std::string row_text(const Json& row) {
  return row.dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace peanut::cli
