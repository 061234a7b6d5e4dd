#include "casters.hpp"

namespace peanut::python {
namespace {

void bind_options(nb::module_& module) {
  nb::enum_<Method>(module, "Method")
      .value("peanut", Method::peanut)
      .value("two_body", Method::two_body)
      .value("one_body", Method::one_body);
  nb::enum_<Network>(module, "Network")
      .value("auto", Network::automatic)
      .value("on", Network::on)
      .value("off", Network::off);
  nb::class_<Expert>(module, "Expert").def(nb::init<int, int, int, int, double, double>());
  constructible<Options>(module, "Options")
      .def_rw("tol", &Options::tolerance)
      .def_rw("viscosity", &Options::viscosity)
      .def_rw("reference_length", &Options::reference_length)
      .def_rw("box", &Options::box)
      .def_rw("threads", &Options::threads)
      .def_rw("method", &Options::method)
      .def_rw("network", &Options::network)
      .def_rw("expert", &Options::expert)
      .def_rw("progress", &Options::progress)
      .def_rw("walls", &Options::walls);
}

void bind_problem(nb::module_& module) {
  constructible<Background>(module, "Background")
      .def_rw("gradient", &Background::gradient)
      .def_rw("velocity", &Background::velocity)
      .def_rw("flow", &Background::flow)
      .def_rw("wall_speeds", &Background::wall_speeds)
      .def_rw("pressure_gradient", &Background::pressure_gradient)
      .def_rw("sets_flux", &Background::sets_flux)
      .def_rw("container_spin", &Background::container_spin);
  constructible<Problem>(module, "Problem")
      .def_rw("loads", &Problem::loads)
      .def_rw("motions", &Problem::motions)
      .def_rw("held", &Problem::held)
      .def_rw("squirmers", &Problem::squirmers)
      .def_rw("slip", &Problem::slip)
      .def_rw("background", &Problem::background)
      .def_rw("net_force", &Problem::net_force)
      .def_rw("bodies", &Problem::bodies);
}

std::array<double, 5> link_row(const ChainLink& link) {
  return {static_cast<double>(link.first), static_cast<double>(link.second), link.arm.x, link.arm.y,
          link.force};
}

std::array<double, 11> body_row(const Body& body) {
  const auto& [number, center, motion, load, stresslet] = body;
  return {static_cast<double>(number),
          center.x,
          center.y,
          motion.velocity.x,
          motion.velocity.y,
          motion.angular_velocity,
          load.force.x,
          load.force.y,
          load.torque,
          stresslet.xx,
          stresslet.xy};
}

void bind_flow(nb::module_& module) {
  nb::class_<Bulk>(module, "Bulk")
      .def_ro("pressure_gradient", &Bulk::pressure_gradient)
      .def_ro("stress", &Bulk::stress)
      .def_ro("effective_viscosity", &Bulk::effective_viscosity);
  nb::class_<ChannelFlow>(module, "ChannelFlow")
      .def_ro("wall_stress", &ChannelFlow::wall_stress)
      .def_ro("mean_velocity", &ChannelFlow::mean_velocity)
      .def_ro("pressure_gradient", &ChannelFlow::pressure_gradient);
  nb::class_<Flow>(module, "Flow")
      .def_ro("velocity", &Flow::velocity)
      .def_ro("pressure", &Flow::pressure)
      .def_ro("vorticity", &Flow::vorticity)
      .def_ro("report", &Flow::report);
  nb::class_<Solution>(module, "Solution")
      .def_ro("report", &Solution::report)
      .def_ro("motions", &Solution::motions)
      .def_ro("loads", &Solution::loads)
      .def_ro("stresslets", &Solution::stresslets)
      .def_ro("flow_at_infinity", &Solution::flow_at_infinity)
      .def_ro("bulk", &Solution::bulk)
      .def_ro("channel", &Solution::channel)
      .def_ro("container_torque", &Solution::container_torque)
      .def("force_chains", [](const Solution& s) { return rows_of(force_chains(s), link_row); })
      .def("body_links", [](const Solution& s) { return rows_of(body_links(s), link_row); })
      .def("bodies", [](const Solution& s) { return rows_of(s.bodies, body_row); })
      .def("boundary_residuals", &Solution::boundary_residuals, unlocked)
      .def("flow_at", &Solution::flow_at, unlocked);
  const auto permeability = [](const Suspension& suspension) {
    const Permeability k = suspension.permeability();
    return std::pair(std::vector<Vec2>{{k.xx, k.xy}, {k.yx, k.yy}}, k.report);
  };
  nb::class_<Suspension>(module, "Suspension")
      .def(nb::init<std::span<const Disk>, const Options&>(), unlocked)
      .def("solve", &Suspension::solve, unlocked)
      .def("permeability", permeability, unlocked);
}

void bind_conduction(nb::module_& module) {
  using Tensor = EffectiveConductivity;
  nb::class_<Tensor>(module, "EffectiveConductivity")
      .def("tensor",
           [](const Tensor& k) {
             return std::vector<Vec2>{{k.xx, k.xy}, {k.yx, k.yy}};
           })
      .def_ro("formation_factor", &Tensor::formation_factor)
      .def_ro("tortuosity", &Tensor::tortuosity);
  nb::class_<PotentialField>(module, "PotentialField")
      .def_ro("potential", &PotentialField::potential)
      .def_ro("field", &PotentialField::field)
      .def_ro("report", &PotentialField::report);
  nb::class_<Conduction>(module, "Conduction")
      .def_ro("report", &Conduction::report)
      .def_ro("voltages", &Conduction::voltages)
      .def_ro("charges", &Conduction::charges)
      .def_ro("constant_potential", &Conduction::constant_potential)
      .def_ro("conductivity", &Conduction::conductivity)
      .def("boundary_residuals", &Conduction::boundary_residuals, unlocked)
      .def("field_at", &Conduction::field_at, unlocked);
  nb::class_<Composite>(module, "Composite")
      .def(nb::init<std::span<const Disk>, std::span<const double>, const Options&>(), unlocked)
      .def("capacitance", &Composite::capacitance, nb::arg(), nb::arg(), nb::arg().none(), unlocked)
      .def("elastance", &Composite::elastance, unlocked)
      .def("conductivity", &Composite::conductivity, unlocked);
}

void bind_gaps(nb::module_& module) {
  constructible<GapOptions>(module, "GapOptions")
      .def_rw("shrink_to_gap", &GapOptions::shrink_to_gap)
      .def_rw("separate_to_gap", &GapOptions::separate_to_gap);
  constructible<GapRepair>(module, "GapRepair")
      .def_rw("shrink_factor", &GapRepair::shrink_factor)
      .def_rw("largest_move", &GapRepair::largest_move)
      .def_rw("mean_move", &GapRepair::mean_move)
      .def("describe", &GapRepair::describe, nb::arg(), nb::arg().none(), nb::arg());
  const auto repair = [](std::vector<Disk> disks, const GapOptions& options,
                         const std::optional<Box>& box, const Walls& walls,
                         const std::vector<std::int64_t>& bodies) {
    const GapRepair done = repair_gaps(disks, options, box, walls, bodies);
    return std::pair(disks, done);
  };
  module.def("repair_gaps", repair, nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg(),
             unlocked);
}

}  // namespace

void bind_solves(nb::module_& module) {
  nb::class_<Report>(module, "Report")
      .def_ro("converged", &Report::converged)
      .def_ro("error_estimate", &Report::error_estimate)
      .def_ro("iterations", &Report::iterations)
      .def_ro("order", &Report::order)
      .def_ro("close_pairs", &Report::close_pairs)
      .def_ro("unknowns", &Report::unknowns)
      .def_ro("setup_seconds", &Report::setup_seconds)
      .def_ro("solve_seconds", &Report::solve_seconds)
      .def_ro("notes", &Report::notes);
  bind_options(module);
  bind_problem(module);
  bind_flow(module);
  bind_conduction(module);
  bind_gaps(module);
}

}  // namespace peanut::python
