// Peanut works in any consistent units, so it only checks that those which a file states agree.
#pragma once

#include "io/table.hpp"
#include "io/text.hpp"

namespace peanut::io {

struct WithUnit {
  std::string_view name;
  std::string_view unit;
};

/// Parts a heading such as "x [um]", "x (um)", "x/um" or "x_um".
WithUnit with_unit(std::string_view heading);

/// Whether a cell is in brackets, or is made of known units.
bool is_unit(std::string_view cell);

/// Throws InputError at the header unless the columns in use share their units. Turns an angle in
/// degrees into radians.
void settle_units(Table& table, const Lines& header);

}  // namespace peanut::io
