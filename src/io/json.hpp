#pragma once

#include <nlohmann/json.hpp>

namespace peanut::io {

/// Keeps its keys in the order given. It is the only kind here, since each takes long to compile.
using Json = nlohmann::ordered_json;

}  // namespace peanut::io
