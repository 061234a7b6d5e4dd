#include "arrays.hpp"
#include "io/recorder.hpp"

namespace peanut::python {
namespace {

void run(const Input& given, const Problem& problem, const Options& options, double until,
         double every, double contact_gap, const std::optional<nb::callable>& loads,
         const nb::bytes& path, const nb::bytes& stress_path, bool resume, bool overwrite,
         std::array<double, 2> origin, const nb::callable& on_frame) {
  const std::vector<Disk> disks = rows_of<Disk>(given);
  Schedule schedule{until, every, contact_gap};
  if (loads) {
    schedule.loads = [call = Callback(*loads)](const Snapshot& now) {
      const Locked gil;
      return rows_of<Load>(
          nb::cast<Input>(call(now.time, array_of(now.disks), array_of(now.angles))));
    };
  }
  std::optional<io::Recorder> recorder;
  if (path.size() > 0) {
    recorder.emplace(io::RecorderOptions{string_of(path),
                                         string_of(stress_path),
                                         resume,
                                         overwrite,
                                         {},
                                         {},
                                         options.box,
                                         {origin[0], origin[1]}},
                     io::fingerprint(disks, problem, schedule, options, {}));
    schedule.resume = recorder->resume_from();
  }
  const auto deliver = [&, call = Callback(on_frame)](const Frame& frame) {
    if (recorder) recorder->record(frame, problem);
    const Locked gil;
    const Snapshot& now = frame.snapshot;
    call(now.time, array_of(now.disks), array_of(now.angles), sides_of(now.box),
         Solution(frame.solution), frame.converged);
  };
  unlocked([&] { simulate(disks, problem, schedule, options, deliver); });
}

}  // namespace

void bind_motion(nb::module_& module) {
  using nb::arg;
  module.def("simulate", run, arg(), arg(), arg(), arg(), arg(), arg(), arg().none(), arg(), arg(),
             arg(), arg(), arg(), arg());
}

}  // namespace peanut::python
