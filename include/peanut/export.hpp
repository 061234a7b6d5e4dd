#pragma once

/// Marks what the shared library offers.
#define PEANUT_API __attribute__((visibility("default")))
