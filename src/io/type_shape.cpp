#include "io/gsd.hpp"
#include "io/json.hpp"

namespace peanut::io::gsd {

TypeShape parse_type_shape(const std::string& text) {
  auto json = Json::parse(text, nullptr, false);
  TypeShape shape;
  if (!json.is_object()) return shape;
  if (json["type"].is_string()) shape.kind = json["type"].get<std::string>();
  if (json["diameter"].is_number()) shape.diameter = json["diameter"];
  return shape;
}

}  // namespace peanut::io::gsd
