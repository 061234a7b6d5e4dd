// From a frame to its row of --summary, in this process or in a worker.
//
// A worker reads tasks from its standard input until that ends. A task is a line "FRAME SIZE" and
// so many bytes. The worker answers in lines of JSON, with ["row", FRAME, row] for each task.
// The relay to a cluster, which holds many tasks at once, asks for each with ["next"]. It may also
// say ["chat", text], or end with ["refused", why] or ["failed", why].
#pragma once

#include "commands.hpp"

namespace peanut::cli {

/// The row is named numbers and texts. A fault of the input gives that of a failure.
Json solve_frame(const Arguments& arguments, std::string bytes);

inline Json failed_row(const std::string& cause) { return {{"converged", 0}, {"cause", cause}}; }
inline bool has_results(const Json& row) { return row.contains("tolerance"); }

/// It holds the command line too, so a worker reads no file.
std::string pack_task(const Arguments& arguments, std::size_t frame, const std::string& bytes);

/// This argument, and a number of threads, make the program a worker.
inline constexpr const char* worker_word = "--serve-frames";
/// Returns the exit status.
int serve_frames(int threads);

}  // namespace peanut::cli
