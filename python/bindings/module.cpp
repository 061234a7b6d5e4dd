#include <map>

#include "api/force_chains.hpp"
#include "arrays.hpp"

namespace peanut::python {
namespace {

template <class Value>
Value chosen(const std::string& word, const char* name,
             const std::map<std::string, Value>& choices) {
  if (const auto found = choices.find(word); found != choices.end()) return found->second;
  std::string message = std::string(name) + " must be one of";
  for (const auto& choice : choices) message += " '" + choice.first + "'";
  throw InputError(message);
}

Options make_options(double tolerance, double viscosity, std::optional<double> reference_length,
                     const std::optional<Triple>& box, int threads, const std::string& method,
                     const std::string& network, const Expert& expert,
                     const std::optional<nb::callable>& progress, const WallValues& walls) {
  return {
      tolerance,
      viscosity,
      reference_length,
      box_of(box),
      threads,
      chosen<Method>(method, "method",
                     {{"peanut", Method::peanut},
                      {"two-body", Method::two_body},
                      {"one-body", Method::one_body}}),
      chosen<Network>(network, "network",
                      {{"auto", Network::automatic}, {"on", Network::on}, {"off", Network::off}}),
      expert,
      reporter(progress),
      walls_in(walls)};
}

Problem make_problem(const Input& loads, const Input& motions, const std::vector<bool>& held,
                     const Input& squirmers, const Input& gradient,
                     std::optional<std::array<double, 2>> velocity,
                     std::optional<std::array<double, 2>> net_force,
                     const std::optional<nb::callable>& slip,
                     const std::optional<nb::callable>& flow, std::array<double, 4> by_walls,
                     const std::vector<std::int64_t>& bodies) {
  Problem problem{rows_of<Load>(loads), rows_of<Motion>(motions), held,
                  rows_of<Squirmer>(squirmers)};
  const auto [ux, uy] = velocity.value_or(std::array{0.0, 0.0});
  problem.background = {.gradient = rows_of<Gradient>(gradient).at(0),
                        .velocity = {ux, uy},
                        .wall_speeds = {by_walls[0], by_walls[1]},
                        .pressure_gradient = by_walls[2],
                        .sets_flux = velocity.has_value(),
                        .container_spin = by_walls[3]};
  problem.bodies = bodies;
  if (net_force) problem.net_force = Vec2{(*net_force)[0], (*net_force)[1]};
  if (slip) {
    problem.slip = [call = Callback(*slip)](std::size_t disk, std::span<const double> angles) {
      const Locked gil;
      return rows_of<Vec2>(nb::cast<Input>(call(disk, array_of(angles))));
    };
  }
  if (flow) {
    problem.background.flow = [call = Callback(*flow)](std::span<const Vec2> points) {
      const Locked gil;
      return rows_of<Vec2>(nb::cast<Input>(call(array_of(points))));
    };
  }
  return problem;
}

// A message may hold a path that is not UTF-8, which nanobind's own translation would lose.
template <class Fault>
nb::object bind_error(nb::module_& module, const char* name, nb::handle bases) {
  nb::object type =
      nb::steal(PyErr_NewException((std::string("peanut.") + name).c_str(), bases.ptr(), nullptr));
  module.attr(name) = type;
  nb::register_exception_translator(
      [](const std::exception_ptr& thrown, void* held) {
        try {
          std::rethrow_exception(thrown);
        } catch (const Fault& fault) {
          PyErr_SetObject(static_cast<PyObject*>(held), text_of(fault.what()).ptr());
        }
      },
      type.inc_ref().ptr());
  return type;
}

void bind_errors(nb::module_& module) {
  const nb::object error = bind_error<Error>(module, "Error", PyExc_RuntimeError);
  const nb::object input = bind_error<InputError>(
      module, "InputError", nb::make_tuple(error, nb::handle(PyExc_ValueError)));
  bind_error<GapError>(module, "GapError", input);
  bind_error<TooLargeError>(module, "TooLargeError", input);
  bind_error<CollisionError>(module, "CollisionError", error);
}

Output rows_of_links(const std::vector<ChainLink>& links) {
  std::vector<std::array<double, 5>> rows;
  rows.reserve(links.size());
  for (const auto& [first, second, arm, force] : links)
    rows.push_back({static_cast<double>(first), static_cast<double>(second), arm.x, arm.y, force});
  return array_of(rows);
}

Output rows_of_bodies(const Solution& solution) {
  std::vector<std::array<double, 11>> rows;
  for (const auto& [number, center, motion, load, stresslet] : solution.bodies) {
    rows.push_back({static_cast<double>(number), center.x, center.y, motion.velocity.x,
                    motion.velocity.y, motion.angular_velocity, load.force.x, load.force.y,
                    load.torque, stresslet.xx, stresslet.xy});
  }
  return array_of(rows);
}

void bind_solution(nb::module_& module) {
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
  nb::class_<Solution>(module, "Solution")
      .def_ro("report", &Solution::report)
      .def("motions", [](const Solution& s) { return array_of(s.motions); })
      .def("loads", [](const Solution& s) { return array_of(s.loads); })
      .def("stresslets", [](const Solution& s) { return array_of(s.stresslets); })
      .def("flow_at_infinity",
           [](const Solution& s) {
             return std::array{s.flow_at_infinity.x, s.flow_at_infinity.y};
           })
      .def("bulk",
           [](const Solution& s) -> nb::object {
             if (!s.bulk) return nb::none();
             const auto& [gradient, stress, viscosity] = *s.bulk;
             return nb::make_tuple(gradient.x, gradient.y, stress.xx, stress.xy, viscosity);
           })
      .def("channel",
           [](const Solution& s) -> nb::object {
             if (!s.channel) return nb::none();
             return nb::make_tuple(s.channel->wall_stress, s.channel->mean_velocity,
                                   s.channel->pressure_gradient);
           })
      .def_ro("container_torque", &Solution::container_torque)
      .def("force_chains", [](const Solution& s) { return rows_of_links(force_chains(s)); })
      .def("body_links", [](const Solution& s) { return rows_of_links(body_links(s)); })
      .def("bodies", rows_of_bodies)
      .def("boundary_residuals",
           [](const Solution& s) {
             return array_of(unlocked([&] { return s.boundary_residuals(); }));
           })
      .def("flow_report",
           [](const Solution& s) { return unlocked([&] { return s.flow_at({}).report; }); })
      .def("flow_at", [](const Solution& s, const Input& points) {
        const Flow flow = unlocked([&] { return s.flow_at(rows_of<Vec2>(points)); });
        return nb::make_tuple(array_of(flow.velocity), array_of(flow.pressure),
                              array_of(flow.vorticity));
      });
}

void bind_solver(nb::module_& module) {
  using nb::arg;
  nb::class_<Expert>(module, "Expert").def(nb::init<int, int, int, int, double, double>());
  const nb::class_<Options> options(module, "Options");
  const nb::class_<Problem> problem(module, "Problem");
  module.def("make_options", make_options, arg(), arg(), arg().none(), arg().none(), arg(), arg(),
             arg(), arg(), arg().none(), arg());
  module.def("make_problem", make_problem, arg(), arg(), arg(), arg(), arg(), arg().none(),
             arg().none(), arg().none(), arg().none(), arg(), arg());
  module.def(
      "shrink_factor",
      [](const Input& disks, double gap, const std::optional<Triple>& box,
         const WallValues& walls) {
        return unlocked(
            [&] { return shrink_factor(rows_of<Disk>(disks), gap, box_of(box), walls_in(walls)); });
      },
      arg(), arg(), arg().none(), arg());
  module.def(
      "separate_to_gap",
      [](const Input& disks, double gap, const std::optional<Triple>& box,
         const WallValues& walls) {
        const Separation moved = unlocked([&] {
          return separate_to_gap(rows_of<Disk>(disks), gap, box_of(box), walls_in(walls));
        });
        return nb::make_tuple(array_of(moved.disks), moved.largest_move, moved.mean_move);
      },
      arg(), arg(), arg().none(), arg());
  nb::class_<Suspension>(module, "Suspension")
      .def("__init__",
           [](Suspension* self, const Input& disks, const Options& chosen_options) {
             unlocked([&] { new (self) Suspension(rows_of<Disk>(disks), chosen_options); });
           })
      .def("solve",
           [](const Suspension& suspension, const Problem& given) {
             return unlocked([&] { return suspension.solve(given); });
           })
      .def("permeability", [](const Suspension& suspension) {
        const Permeability k = unlocked([&] { return suspension.permeability(); });
        return nb::make_tuple(k.xx, k.xy, k.yx, k.yy, k.report);
      });
}

}  // namespace
}  // namespace peanut::python

NB_MODULE(_core, module) {
  // Callbacks may tie a solution into a cycle that Python frees only after this module.
  nanobind::set_leak_warnings(false);
  module.attr("version") = PEANUT_VERSION;
  peanut::python::bind_errors(module);
  peanut::python::bind_solution(module);
  peanut::python::bind_solver(module);
  peanut::python::bind_files(module);
  peanut::python::bind_motion(module);
  peanut::python::bind_conduction(module);
  peanut::python::bind_study(module);
}
