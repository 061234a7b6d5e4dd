// A frame with its command line, as bytes that another process solves without reading any file.
#pragma once

#include "job.hpp"

namespace peanut::cli {

std::string pack_task(const Arguments& arguments, io::Table frame);

/// The program's only argument, when it is to solve tasks.
inline constexpr std::string_view worker_word = "--serve-frames";

/// Reads tasks from standard input, each after a line with its size, and answers each with a line
/// that holds its row. Returns the exit status.
int serve_frames();

}  // namespace peanut::cli
