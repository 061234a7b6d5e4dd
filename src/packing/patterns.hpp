#pragma once

#include <cstddef>

namespace peanut {

/// Throws InputError unless a generator can use these values.
void check_generator(std::size_t count, double gap, double radius);

}  // namespace peanut
