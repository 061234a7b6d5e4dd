// Each returns the exit status.
#pragma once

#include "arguments.hpp"
#include "console.hpp"

namespace peanut::cli {

int run_solve(const Arguments& arguments, Console& console);
int run_frames(const Arguments& arguments, Console& console);
int run_simulate(const Arguments& arguments, Console& console);
int run_generate(const Arguments& arguments, Console& console);

}  // namespace peanut::cli
