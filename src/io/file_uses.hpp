#pragma once

#include "peanut/outputs.hpp"

namespace peanut::io {

/// Throws InputError if a file that is written has another use too, under any name. Devices and
/// pipes may have several, and so may open descriptors that are only written.
void require_distinct(std::vector<FileUse> uses);

}  // namespace peanut::io
