// Lets a caller stop long work, wherever it is.
#pragma once

#include "peanut/runtime.hpp"

namespace peanut {

/// For long loops that are not parallel. It takes about as long as reading the clock.
void allow_interrupt();

}  // namespace peanut
