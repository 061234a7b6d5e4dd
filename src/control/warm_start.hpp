#pragma once

namespace peanut {

/// What a solve passes to a later one for nearly the same problem.
struct WarmStart {
  /// A level, and a residual there over the scale, that were enough for the tolerance. Zero if not
  /// yet known.
  int level = 0;
  double residual = 0;
  /// Whether to confirm the result at a higher level, or to trust those two.
  bool confirms = true;
  /// A level counts as enough if its error was within this share of the tolerance.
  double margin = 1;
};

}  // namespace peanut
