#include <csignal>
#include <cstdio>
#include <new>

#include "commands.hpp"
#include "frame_task.hpp"
#include "outputs.hpp"
#include "runtime/memory.hpp"
#include "runtime/parallel.hpp"

namespace peanut::cli {
namespace {

int run(const Arguments& arguments) {
  Console console(arguments.quiet);
  const ThreadScope threads(std::min(arguments.options.threads, 1024));
  check_outputs(arguments);
  switch (arguments.command) {
    case Command::mobility:
    case Command::resistance:
    case Command::permeability:
    case Command::capacitance:
    case Command::elastance:
    case Command::conductivity:
      return (arguments.frames.has_value() ? run_frames : run_solve)(arguments, console);
    case Command::simulate:
      return run_simulate(arguments, console);
    case Command::inspect:
      return run_inspect(arguments, console);
    default:
      return run_generate(arguments, console);
  }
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
    if (argc == 2 && argv[1] == peanut::cli::worker_word) return peanut::cli::serve_frames();
    peanut::cli::Arguments arguments;
    if (const auto status = peanut::cli::parse_arguments(argc, argv, arguments)) return *status;
    return peanut::cli::run(arguments);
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
