// Saved cases, and the threads and memory of a task.
#include <nanobind/stl/map.h>

#include "arrays.hpp"
#include "io/case_log.hpp"
#include "runtime/memory.hpp"
#include "runtime/parallel.hpp"

namespace peanut::python {
namespace {

nb::tuple open_cases(const nb::bytes& path, const io::CaseLog::Input& input, bool overwrite,
                     bool trust, const std::string& way_out) {
  using Earlier = io::CaseLog::Earlier;
  nb::list cases;
  io::CaseLog log(string_of(path), input,
                  overwrite ? Earlier::replace
                  : trust   ? Earlier::trust
                            : Earlier::check,
                  way_out,
                  [&](io::CaseLog::Place, std::string_view json) { cases.append(text_of(json)); });
  return nb::make_tuple(std::move(log), cases);
}

}  // namespace

void bind_study(nb::module_& module) {
  nb::class_<io::CaseLog>(module, "CaseLog")
      .def("add",
           [](io::CaseLog& log, const std::string& json) { unlocked([&] { log.add(json); }); })
      .def("close", [](io::CaseLog& log) { log = {}; });
  module.def("open_cases", open_cases);
  using Scope = std::optional<ThreadScope>;
  struct Threads {
    Scope scope;
  };
  nb::class_<Threads>(module, "Threads")
      .def("__init__",
           [](Threads* self, int count) { new (self) Threads{Scope(std::in_place, count)}; })
      .def("close", [](Threads& threads) { threads.scope.reset(); });
  module.def("keep_free_memory", keep_free_memory);
  module.def("usable_threads", team_size);
}

}  // namespace peanut::python
