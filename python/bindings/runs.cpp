#include "casters.hpp"
#include "peanut/recorded_run.hpp"

namespace peanut::python {
namespace {

/// In the order of the fields of Python's Contacts.
std::array<double, 9> contact_row(const Contact& c) {
  const double second = c.wall < 0 ? static_cast<double>(c.second) : -1.0 - c.wall;
  return {static_cast<double>(c.first),
          second,
          c.normal.x,
          c.normal.y,
          c.gap,
          c.normal_force,
          c.friction_force,
          c.slip,
          c.stuck ? 1.0 : 0.0};
}

}  // namespace

void bind_runs(nb::module_& module) {
  nb::class_<Snapshot>(module, "Snapshot")
      .def_ro("time", &Snapshot::time)
      .def_ro("disks", &Snapshot::disks)
      .def_ro("angles", &Snapshot::angles)
      .def_ro("box", &Snapshot::box)
      .def_ro("strain", &Snapshot::strain);
  nb::class_<Frame>(module, "Frame")
      .def_ro("snapshot", &Frame::snapshot)
      .def_ro("solution", &Frame::solution)
      .def_ro("converged", &Frame::converged)
      .def_ro("contact_loads", &Frame::contact_loads)
      .def("contacts", [](const Frame& frame) { return rows_of(frame.contacts, contact_row); })
      .def_ro("contact_stress", &Frame::contact_stress)
      .def_ro("contact_pressure", &Frame::contact_pressure)
      .def_ro("shear_rate", &Frame::shear_rate)
      .def_ro("contact_wall_stress", &Frame::contact_wall_stress)
      .def_ro("contact_container_torque", &Frame::contact_container_torque)
      .def_ro("widening", &Frame::widening);
  constructible<Schedule>(module, "Schedule")
      .def_rw("until", &Schedule::until)
      .def_rw("every", &Schedule::every)
      .def_rw("contact_gap", &Schedule::contact_gap)
      .def_rw("loads", &Schedule::loads)
      .def_rw("friction", &Schedule::friction)
      .def_rw("shear_period", &Schedule::shear_period)
      .def_rw("reverse_at", &Schedule::reverse_at)
      .def_rw("shear_rate", &Schedule::shear_rate);
  constructible<RunFiles>(module, "RunFiles")
      .def_rw("path", &RunFiles::trajectory)
      .def_rw("stress_path", &RunFiles::stress)
      .def_rw("contacts_path", &RunFiles::contacts)
      .def_rw("bodies_path", &RunFiles::bodies)
      .def_rw("resume", &RunFiles::resume)
      .def_rw("overwrite", &RunFiles::overwrite);
  nb::class_<RunStatus>(module, "RunStatus").def_ro("note", &RunStatus::note);
  module.def("record_run", record_run, unlocked);
  module.def("simulate", simulate, unlocked);
}

}  // namespace peanut::python
