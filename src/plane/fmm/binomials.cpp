#include "plane/fmm/binomials.hpp"

#include "runtime/once.hpp"

namespace peanut {

Binomials::Binomials(Translation kind) {
  const int size = kind == Translation::outgoing_to_incoming ? max_tabled_terms : max_cell_width;
  // The odd block length keeps neighbouring blocks in different cache sets.
  Matrix& entries = entries_.first =
      Matrix(size / lane_block, std::size_t{lane_block} * (size + 21));
  const auto at = [&](int m, int l) -> double& {
    return entries[l / lane_block][(m + 1) * lane_block + l % lane_block];
  };
  for (int l = 0; l < size; ++l) {
    if (kind == Translation::incoming_to_incoming) {  // C(m, l)
      for (int m = l; m < size; ++m) at(m, l) = l == 0 ? 1 : at(m - 1, l - 1) + at(m - 1, l);
      continue;
    }
    if (l > 0) at(0, l) = -1.0 / l;
    if (kind == Translation::outgoing_to_incoming) {  // C(m + l - 1, l)
      if (l > 1) at(vortex_row, l) = 1.0 / (l * (l - 1));
      for (int m = 1; m < size; ++m) at(m, l) = l == 0 || m == 1 ? 1 : at(m - 1, l) + at(m, l - 1);
    } else {  // C(l - 1, m - 1)
      if (l > 0) at(vortex_row, l) = -1.0 / (l * (l + 1));
      for (int m = 1; m <= l; ++m) at(m, l) = m == 1 ? 1 : at(m - 1, l - 1) + at(m, l - 1);
    }
  }
  entries_.second = Rows<float>(entries.rows(), entries.columns());
  std::ranges::transform(entries.flat(), entries_.second.data(),
                         [](double entry) { return static_cast<float>(std::min(entry, 1e38)); });
}

const Binomials& Binomials::of(Translation kind) {
  if (kind == Translation::outgoing_to_incoming)
    return made_once([] { return Binomials(Translation::outgoing_to_incoming); });
  if (kind == Translation::outgoing_to_outgoing)
    return made_once([] { return Binomials(Translation::outgoing_to_outgoing); });
  return made_once([] { return Binomials(Translation::incoming_to_incoming); });
}

}  // namespace peanut
