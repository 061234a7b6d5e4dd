#include "arrays.hpp"
#include "io/recorder.hpp"
#include "io/results.hpp"

namespace peanut::python {
namespace {

Schedule make_schedule(double until, double every, double contact_gap, double friction,
                       double shear_period, const std::vector<double>& reverse_at,
                       const std::optional<nb::callable>& loads,
                       const std::optional<nb::callable>& shear_rate) {
  Schedule schedule{until, every, contact_gap, {}, {}, friction, shear_period, reverse_at};
  if (loads) {
    schedule.loads = [call = Callback(*loads)](const Snapshot& now) {
      const Locked gil;
      return rows_of<Load>(
          nb::cast<Input>(call(now.time, array_of(now.disks), array_of(now.angles))));
    };
  }
  if (shear_rate) {
    schedule.shear_rate = [call = Callback(*shear_rate)](double time) {
      const Locked gil;
      return nb::cast<double>(call(time));
    };
  }
  return schedule;
}

/// By the names of Trajectory's arrays.
nb::dict values_of(const Frame& frame) {
  nb::dict values;
  values["times"] = frame.snapshot.time;
  values["disks"] = array_of(frame.snapshot.disks);
  values["angles"] = array_of(frame.snapshot.angles);
  values["strains"] = frame.snapshot.strain;
  values["shear_rates"] = frame.shear_rate;
  values["contact_loads"] = array_of(frame.contact_loads);
  values["contact_stress"] = std::array{frame.contact_stress.xx, frame.contact_stress.xy};
  values["contact_pressure"] = frame.contact_pressure;
  values["contact_wall_stress"] = frame.contact_wall_stress;
  values["contact_container_torque"] = frame.contact_container_torque;
  return values;
}

nb::dict contacts_of(const Frame& frame) {
  std::vector<std::array<double, 2>> pairs;
  for (const Contact& contact : frame.contacts)
    pairs.push_back({static_cast<double>(contact.first),
                     contact.wall < 0 ? static_cast<double>(contact.second) : -1.0 - contact.wall});
  nb::dict columns;
  columns["pairs"] = array_of(pairs);
  for (const io::Column& column : io::contact_table(frame, {}, {}).columns)
    columns[column.name.c_str()] = array_of(column.values);
  return columns;
}

void run(const Input& given, const Problem& problem, const Options& options, Schedule schedule,
         const std::array<nb::bytes, 4>& paths, bool resume, bool overwrite,
         std::array<double, 2> origin, const nb::callable& on_frame, const nb::callable& on_note) {
  const std::vector<Disk> disks = rows_of<Disk>(given);
  std::optional<io::Recorder> recorder;
  if (paths[0].size() > 0) {
    recorder.emplace(io::RecorderOptions{.trajectory = string_of(paths[0]),
                                         .stress = string_of(paths[1]),
                                         .contacts = string_of(paths[2]),
                                         .resume = resume,
                                         .overwrite = overwrite,
                                         .box = options.box,
                                         .origin = {origin[0], origin[1]},
                                         .walls = options.walls,
                                         .bodies = string_of(paths[3])},
                     disks, problem, schedule, options);
    if (!recorder->note().empty()) on_note(text_of(recorder->note()));
    schedule.resume = recorder->resume_from();
  }
  const auto deliver = [&, call = Callback(on_frame)](const Frame& frame) {
    if (recorder) recorder->record(frame, problem, schedule);
    const Locked gil;
    call(values_of(frame), contacts_of(frame), sides_of(frame.snapshot.box),
         Solution(frame.solution), frame.converged, text_of(frame.widening));
  };
  unlocked([&] { simulate(disks, problem, schedule, options, deliver); });
}

}  // namespace

void bind_motion(nb::module_& module) {
  using nb::arg;
  const nb::class_<Schedule> schedule(module, "Schedule");
  module.def("make_schedule", make_schedule, arg(), arg(), arg(), arg(), arg(), arg(), arg().none(),
             arg().none());
  module.def("simulate", run);
}

}  // namespace peanut::python
