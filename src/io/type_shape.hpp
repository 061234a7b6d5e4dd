#pragma once

#include <optional>
#include <string>

namespace peanut::io {

/// HOOMD's JSON for the shape of a type. It is apart from the readers, which compile without JSON.
struct TypeShape {
  std::optional<std::string> kind;
  double diameter = 0;
};

TypeShape parse_type_shape(const std::string& text);

}  // namespace peanut::io
