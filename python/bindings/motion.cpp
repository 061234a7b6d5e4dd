#include "arrays.hpp"
#include "io/recorder.hpp"

namespace peanut::python {
namespace {

using LoadsAt = std::function<Input(double, Output, Output)>;
using OnFrame = std::function<void(double, Output, Output, std::optional<Triple>, Solution, bool)>;

void run(const Input& given, const Problem& problem, const Options& options, double until,
         double every, double contact_gap, const std::optional<LoadsAt>& loads,
         const std::string& path, const std::string& stress_path, bool resume, bool overwrite,
         const OnFrame& on_frame) {
  const std::vector<Disk> disks = rows_of<Disk>(given);
  Schedule schedule{until, every, contact_gap};
  if (loads) {
    schedule.loads = [&call = *loads](const Snapshot& now) {
      const nb::gil_scoped_acquire gil;
      return rows_of<Load>(call(now.time, array_of(now.disks), array_of(now.angles)));
    };
  }
  std::optional<io::Recorder> recorder;
  if (!path.empty()) {
    recorder.emplace(io::RecorderOptions{path, stress_path, resume, overwrite},
                     io::fingerprint(disks, problem, schedule, options, {}));
    schedule.resume = recorder->resume_from();
  }
  const nb::gil_scoped_release released;
  simulate(disks, problem, schedule, options, [&](const Frame& frame) {
    if (recorder) recorder->record(frame, problem);
    const nb::gil_scoped_acquire gil;
    const Snapshot& now = frame.snapshot;
    on_frame(now.time, array_of(now.disks), array_of(now.angles), sides_of(now.box), frame.solution,
             frame.converged);
  });
}

}  // namespace

void bind_motion(nb::module_& module) {
  using nb::arg;
  module.def("simulate", run, arg(), arg(), arg(), arg(), arg(), arg(), arg().none(), arg(), arg(),
             arg(), arg(), arg());
}

}  // namespace peanut::python
