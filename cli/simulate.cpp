#include <fmt/format.h>

#include "commands.hpp"

namespace peanut::cli {
namespace {

constexpr std::size_t most_misses_listed = 10;

/// What the frames of this process add up to.
struct Tally {
  Report last;
  double worst_estimate = 0;
  std::vector<std::string> misses;
  Json solution = Json::object();
  int steps = 0;
  int solves = 0;
};

}  // namespace

int run_simulate(const Arguments& arguments, Console& console) {
  const Job job = open_job(arguments, console);
  Tally tally;
  RunStatus reached;
  const InterruptScope interruptible(stop_if_signalled);
  const auto on_start = [&](const RunStatus& earlier) {
    reached = earlier;
    if (!earlier.note.empty()) console.say("note: " + earlier.note);
    if (earlier.frames > 0) console.chat(fmt::format("Resuming at time {}.", earlier.time));
    if (!earlier.converged)
      tally.misses.emplace_back("A frame before the run was resumed missed the tolerance.");
    defer_signals();
  };
  const auto on_frame = [&](const Frame& frame) {
    reached = {reached.frames + 1, frame.snapshot.time, reached.converged && frame.converged};
    if (tally.solves == 0) {
      for (const std::string& note : frame.solution.report.notes) console.say("note: " + note);
    }
    tally.last = frame.solution.report;
    if (!frame.converged && tally.misses.size() < most_misses_listed) {
      tally.misses.push_back(fmt::format("At the frame of time {:.6g}: {}", frame.snapshot.time,
                                         tally.last.notes.back()));
    }
    tally.worst_estimate = std::max(tally.worst_estimate, tally.last.error_estimate);
    tally.steps += frame.steps;
    tally.solves += frame.solves;
    add_solution(tally.solution, job, frame.solution);
  };
  bool finished = true;
  try {
    naming_lines(job, [&] {
      record_run(arguments.files, job.file, arguments.job.schedule, job.options, on_start,
                 on_frame);
    });
  } catch (const CollisionError& error) {
    const std::string cause = job.explain(error.cause());
    const bool has_contacts = arguments.job.schedule.contact_gap != 0;
    console.say(
        fmt::format("peanut: {}. The {} frames so far are kept.{}", cause, reached.frames,
                    has_contacts ? "" : " Pass --contact-gap 1e-3 to keep surfaces apart."));
    tally.last.notes.push_back(fmt::format("The run ended early: {}.", cause));
    finished = false;
  } catch (const Interrupted&) {
    console.say(
        fmt::format("peanut: stopped after {} frames. Continue with --resume.", reached.frames));
    throw;
  }

  tally.last.converged = finished && reached.converged;
  tally.last.error_estimate = tally.worst_estimate;
  for (const std::string& miss : tally.misses) {
    console.say("note: " + miss);
    tally.last.notes.push_back(miss);
  }
  if (!arguments.report.empty()) {
    Json json = report_of(job, tally.last, console.seconds());
    json.update(Json{{"time", reached.time},
                     {"frames", reached.frames},
                     {"steps", tally.steps},
                     {"solves", tally.solves}});
    json.update(tally.solution);
    Outputs::remove_abandoned(arguments.report);
    Outputs outputs;
    outputs.add(arguments.report, text_of(json, 2));
    outputs.commit();
  }
  if (!reached.converged) {
    console.say(
        fmt::format("peanut: some solves did not meet the tolerance {}. The trajectory is written.",
                    job.options.tolerance));
  }
  if (!tally.last.converged) return 3;
  console.chat(fmt::format("{} frames, {} steps, {} solves, {:.2f} s.", reached.frames, tally.steps,
                           tally.solves, console.seconds()));
  return 0;
}

}  // namespace peanut::cli
