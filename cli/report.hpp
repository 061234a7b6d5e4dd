#pragma once

#include "job.hpp"

namespace peanut::cli {

/// What --report says of any solve.
Json report_of(const Job& job, const Report& report, double total_seconds);

/// Adds the far flow, or the averages of a periodic cell.
void add_solution(Json& json, const Job& job, const Solution& solution);

}  // namespace peanut::cli
