#include "casters.hpp"
#include "peanut/case_log.hpp"

namespace peanut::python {
namespace {

// A message may hold a path that is not UTF-8, which nanobind's own translation would lose.
template <class Fault>
nb::object bind_error(nb::module_& module, const char* name, nb::handle bases) {
  const nb::str path = nb::str("{}.{}").format(module.attr("__name__"), name);
  nb::object type = nb::steal(PyErr_NewException(path.c_str(), bases.ptr(), nullptr));
  module.attr(name) = type;
  nb::register_exception_translator(
      [](const std::exception_ptr& thrown, void* held) {
        try {
          std::rethrow_exception(thrown);
        } catch (const Fault& fault) {
          PyErr_SetObject(static_cast<PyObject*>(held), nb::cast(std::string(fault.what())).ptr());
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

/// Saved cases, and the threads and memory of a task. Python closes both at a time of its choice.
void bind_study(nb::module_& module) {
  struct Cases {
    std::optional<CaseLog> log;
    std::vector<std::string> saved;
  };
  const auto open = [](Cases* self, const std::string& path, const CaseLog::Input& input,
                       bool overwrite, bool trust, const std::string& way_out) {
    std::vector<std::string> saved;
    const auto keep = [&](CaseLog::Place, std::string_view json) { saved.emplace_back(json); };
    using Earlier = CaseLog::Earlier;
    const Earlier earlier = overwrite ? Earlier::replace : trust ? Earlier::trust : Earlier::check;
    new (self) Cases{std::optional<CaseLog>(std::in_place, path, input, earlier, way_out, keep),
                     std::move(saved)};
  };
  const auto add = [](Cases& cases, const std::string& json) {
    if (cases.log) cases.log->add(json);
  };
  nb::class_<Cases>(module, "CaseLog")
      .def("__init__", open)
      .def_ro("saved", &Cases::saved)
      .def("add", add, unlocked)
      .def("close", [](Cases& cases) { cases.log.reset(); });
  struct Threads {
    explicit Threads(int count) : scope(count) {}
    std::optional<ThreadScope> scope;
  };
  nb::class_<Threads>(module, "Threads").def(nb::init<int>()).def("close", [](Threads& threads) {
    threads.scope.reset();
  });
  module.def("keep_free_memory", keep_free_memory);
  module.def("usable_threads", team_size);
}

}  // namespace
}  // namespace peanut::python

NB_MODULE(_core, module) {
  // Callbacks may tie a solution into a cycle that Python frees only after this module.
  nanobind::set_leak_warnings(false);
  module.attr("version") = PEANUT_VERSION;
  peanut::python::bind_errors(module);
  peanut::python::bind_solves(module);
  peanut::python::bind_files(module);
  peanut::python::bind_runs(module);
  peanut::python::bind_study(module);
}
