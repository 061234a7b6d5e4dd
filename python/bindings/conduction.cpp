#include "arrays.hpp"

namespace peanut::python {
namespace {

Conduction conduct(const Input& disks, const Input& conductivities, const Options& options,
                   const std::string& kind, const Input& given, std::array<double, 2> field,
                   std::optional<double> net_charge) {
  const std::vector<double> values = rows_of<double>(given);
  return unlocked([&] {
    const Composite composite(rows_of<Disk>(disks), rows_of<double>(conductivities), options);
    if (kind == "capacitance")
      return composite.capacitance(values, {field[0], field[1]}, net_charge);
    if (kind == "elastance") return composite.elastance(values, {field[0], field[1]});
    return composite.conductivity({field[0], field[1]});
  });
}

}  // namespace

void bind_conduction(nb::module_& module) {
  using nb::arg;
  nb::class_<Conduction>(module, "Conduction")
      .def_ro("report", &Conduction::report)
      .def_ro("constant_potential", &Conduction::constant_potential)
      .def("voltages", [](const Conduction& c) { return array_of(c.voltages); })
      .def("charges", [](const Conduction& c) { return array_of(c.charges); })
      .def("conductivity",
           [](const Conduction& c) -> nb::object {
             if (!c.conductivity) return nb::none();
             const auto& [xx, xy, yx, yy, formation_factor, tortuosity] = *c.conductivity;
             return nb::make_tuple(std::array{xx, xy, yx, yy}, formation_factor, tortuosity);
           })
      .def("boundary_residuals",
           [](const Conduction& c) {
             return array_of(unlocked([&] { return c.boundary_residuals(); }));
           })
      .def("field_report",
           [](const Conduction& c) { return unlocked([&] { return c.field_at({}).report; }); })
      .def("field_at",
           [](const Conduction& c, const Input& points) {
             const PotentialField found =
                 unlocked([&] { return c.field_at(rows_of<Vec2>(points)); });
             return nb::make_tuple(array_of(found.potential), array_of(found.field));
           })
      .def("save", [](const Conduction& c, const nb::bytes& name, DiskFile file,
                      const Input& conductivities) {
        const std::string path = string_of(name);
        file.conductivities = rows_of<double>(conductivities);
        unlocked([&] { write_conduction(path, file, c); });
      });
  module.def("conduct", conduct, arg(), arg(), arg(), arg(), arg(), arg(), arg().none());
}

}  // namespace peanut::python
