#include <csignal>
#include <cstdio>
#include <new>

#include "commands.hpp"
#include "frame_task.hpp"
#include "peanut/case_log.hpp"

namespace peanut::cli {
namespace {

using Kind = FileUse::Kind;

FileUse tensor_output(const JobOptions& job) {
  const std::string name =
      job.purpose == Purpose::permeability ? "the permeability" : "the conductivity";
  if (job.options.walls.index() != 0 || job.from_file == JobOptions::FromFile::channel)
    throw InputError(name + " takes a periodic cell, and no walls");
  if (!job.options.box && job.from_file != JobOptions::FromFile::box)
    throw InputError(name + " needs a periodic cell: pass --box LX,LY[,TILT] or --box file");
  return {job.output, name, Kind::table};
}

/// Before any work, so that a bad name costs none.
void check_paths(const Arguments& a) {
  std::vector<FileUse> uses{{a.points, "--points", Kind::input},
                            {a.scheduler, "--scheduler", Kind::input},
                            {a.shape_is_file() ? a.shape : "", "--shape", Kind::input},
                            {a.report, "--report"},
                            {a.field, "--field", Kind::field},
                            {a.plot, "--plot"},
                            {a.summary, "the summary", Kind::table},
                            {"/dev/fd/2", "standard error"},
                            {CaseLog::path_for(a.summary), "the saved cases of " + a.summary},
                            {a.input, "the input", Kind::repeated_input}};
  if (a.is_for(Purpose::simulate)) {
    std::ranges::copy(a.files.uses(), std::back_inserter(uses));
  } else {
    const bool finds_tensor = a.is_for(Purpose::permeability) || a.is_for(Purpose::conductivity);
    const FileUse output = finds_tensor
                               ? tensor_output(a.job)
                               : FileUse{a.job.output, "the output",
                                         a.is_for(Purpose::inspect) ? Kind::text : Kind::disks};
    uses.push_back({a.files.bodies, "--bodies"});
    if (!a.frames) uses.push_back(output);
  }
  check_files(uses);
  if (!a.plot.empty()) static_cast<void>(plot::is_svg(a.plot));
}

int run_inspect(const Arguments& arguments) {
  const Inspection found = inspect(arguments.input, arguments.job);
  Outputs outputs;
  if (!arguments.quiet && arguments.report != "-") outputs.add("-", found.text);
  if (!arguments.report.empty()) outputs.add(arguments.report, found.json);
  outputs.commit();
  return 0;
}

int run(const std::vector<std::string>& words) {
  if (words.size() == 3 && words[1] == worker_word) return serve_frames(std::stoi(words[2]));
  Arguments arguments;
  if (const auto status = parse_arguments(words, arguments)) return *status;
  Console console(arguments.quiet);
  const ThreadScope threads(std::min(arguments.job.options.threads, most_threads));
  check_paths(arguments);
  if (!arguments.generator.empty()) return run_generate(arguments, console);
  if (arguments.is_for(Purpose::simulate)) return run_simulate(arguments, console);
  if (arguments.is_for(Purpose::inspect)) return run_inspect(arguments);
  return (arguments.frames ? run_frames : run_solve)(arguments, console);
}

int fail(const char* message, int status) {
  std::fprintf(stderr, "peanut: %s.\n", message);
  return status;
}

}  // namespace
}  // namespace peanut::cli

int main(int argc, char** argv) {
  using peanut::cli::fail;
  peanut::cli::reserve_standard_streams();
  peanut::keep_free_memory(256 << 20);
  try {
    return peanut::cli::run({argv, argv + argc});
  } catch (const peanut::cli::Interrupted& interruption) {
    std::raise(interruption.signal);  // so that a calling shell stops too
    return 1;
  } catch (const peanut::InputError& error) {
    return fail(error.what(), 2);
  } catch (const std::bad_alloc&) {
    return fail("out of memory", 1);
  } catch (const std::exception& error) {
    return fail(error.what(), 1);
  }
}
