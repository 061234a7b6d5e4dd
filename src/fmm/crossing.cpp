// Most of a solve's time is spent here. Each SIMD lane holds one source, so that powers of the
// offsets, logarithms and branches are shared by a whole vector of translations.
#include "fmm/crossing.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "fmm/crossing.cpp"
#include <hwy/foreach_target.h>

#include <hwy/contrib/math/math-inl.h>

#include "fmm/binomials.hpp"
#include "numerics/complex_lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace peanut::HWY_NAMESPACE {
namespace {

/// Target terms whose sums fit in the registers together.
constexpr int block = lanes == 4 ? 2 : 4;

struct Term {
  Lanes phi;
  Lanes psi;
};

/// Up to one shift per lane. Spare lanes repeat the last shift with no terms.
struct Group {
  HWY_INLINE explicit Group(std::span<const Shift> shifts) {
    alignas(64) double values[5][lanes];
    for (int k = 0; k < lanes; ++k) {
      const bool used = k < static_cast<int>(shifts.size());
      const Shift& shift = used ? shifts[k] : shifts.back();
      sources[k] = shift.source;
      values[0][k] = shift.offset.real();
      values[1][k] = shift.offset.imag();
      values[2][k] = shift.source_radius;
      values[3][k] = used ? shift.source_terms : 0;
      values[4][k] = used ? shift.target_terms : 0;
      most_source_terms = std::max(most_source_terms, shift.source_terms);
      most_target_terms = std::max(most_target_terms, shift.target_terms);
    }
    offset = load(values[0], values[1]);
    radius = load(values[2]);
    source_terms = load(values[3]);
    target_terms = load(values[4]);
  }

  /// Terms `first` onwards of one quarter of every source's row, a vector per term.
  HWY_INLINE void transpose(int quarter, int first, Vector (&terms)[lanes]) const {
    const double* rows[lanes];
#pragma GCC unroll 8
    for (int k = 0; k < lanes; ++k)
      rows[k] =
          sources[k].row + quarter * sources[k].width + std::min(first, sources[k].width - lanes);
    load_transposed(Tag{}, rows, terms);
  }

  ConstSeries sources[lanes];
  Lanes offset;
  Vector radius;
  Vector source_terms;
  Vector target_terms;
  int most_source_terms = 0;
  int most_target_terms = 0;
};

HWY_INLINE Lanes below(Lanes value, int term, Vector limit) {
  return only(all(static_cast<double>(term)) < limit, value);
}

/// The sources about the target's origin, which adds conj(offset) phi' to psi, times x^m.
HWY_INLINE void scale_sources(const Group& group, Lanes x, Term* scaled) {
  const Lanes slope_step = times(times(conj(group.offset), x), all(1.0) / group.radius);
  Lanes power = all(Complex(1));
  Lanes carried = all(Complex());
  Vector term = all(0.0);
  for (int first = 0; first < group.most_source_terms; first += lanes) {
    Vector parts[4][lanes];
#pragma GCC unroll 4
    for (int quarter = 0; quarter < 4; ++quarter) group.transpose(quarter, first, parts[quarter]);
#pragma GCC unroll 8
    for (int k = 0; k < lanes; ++k) {
      const int m = first + k;
      const auto within = term < group.source_terms;
      const Lanes kept = only(within, power);
      const Lanes phi = times(Lanes{parts[1][k], parts[2][k]}, kept);
      scaled[m] = {phi, times_plus(Lanes{parts[0][k], parts[3][k]}, kept, only(within, carried))};
      carried = times(times(phi, slope_step), m == 0 ? all(1.0) : hn::Neg(term));
      term = term + all(1.0);
      power = times(power, x);
    }
  }
}

HWY_INLINE void add_group(const Group& group, double target_radius, const Binomials& matrix,
                          Term* scaled, Term* sums) {
  const Vector distance_squared =
      hn::MulAdd(group.offset.re, group.offset.re, group.offset.im * group.offset.im);
  const Lanes inverse = times(conj(group.offset), all(1.0) / distance_squared);
  scale_sources(group, times(inverse, group.radius), scaled);

  // Term 0 holds the Stokeslet and the vortex strength, which expand through logarithms.
  const Lanes stokeslet = scaled[0].phi;
  const Vector strength = scaled[0].psi.re;
  const Lanes vortex = times(Lanes{hn::Neg(group.offset.im), group.offset.re}, strength);
  scaled[0].psi = conj(minus(all(Complex()), plus(stokeslet, vortex)));
  const Vector logarithm = hn::Log(Tag{}, distance_squared) - all(1.0);
  sums[0].phi =
      add_multiple(logarithm, stokeslet, add_multiple(logarithm - all(1.0), vortex, sums[0].phi));
  sums[1].phi.im = hn::MulAdd(logarithm, strength * all(target_radius / 2), sums[1].phi.im);

  const Lanes y = times(inverse, all(-target_radius));
  Lanes power = all(Complex(1));
  for (int first = 0; first < group.most_target_terms; first += block) {
    const double* entries = matrix.column(first);
    Term terms[block];
#pragma GCC unroll 4
    for (int j = 0; j < block; ++j) {
      terms[j] = {times(vortex, all(entries[Binomials::vortex_row * lane_block + j])),
                  all(Complex())};
    }
    for (int m = 0; m < group.most_source_terms; ++m, entries += lane_block) {
      const Term source = scaled[m];
#pragma GCC unroll 4
      for (int j = 0; j < block; ++j) {
        const Vector entry = all(entries[j]);
        terms[j] = {add_multiple(entry, source.phi, terms[j].phi),
                    add_multiple(entry, source.psi, terms[j].psi)};
      }
    }
#pragma GCC unroll 4
    for (int j = 0; j < block; ++j) {
      Term& sum = sums[first + j];
      power = below(power, first + j, group.target_terms);
      sum = {times_plus(terms[j].phi, power, sum.phi), times_plus(terms[j].psi, power, sum.psi)};
      power = times(power, y);
    }
  }
}

/// Adds the sum over lanes of each of `lanes` vectors to consecutive numbers.
template <class Part>
HWY_INLINE void add_totals(const Term* sums, const Part& part, double* target) {
  Vector v[lanes];
#pragma GCC unroll 8
  for (int k = 0; k < lanes; ++k) v[k] = part(sums[k]);
  store(load(target) + totals(Tag{}, v), target);
}

void across_kernel(std::span<const Shift> shifts, double target_radius, Series target) {
  const Binomials& matrix = Binomials::of(Translation::outgoing_to_incoming);
  Term scaled[max_tabled_terms];
  Term sums[max_tabled_terms];
  int reached = lane_block;
  for (const Shift& shift : shifts) reached = std::max(reached, shift.target_terms);
  reached = round_up(reached, lane_block);
  for (int l = 0; l < reached; ++l) sums[l] = {all(Complex()), all(Complex())};
  for (std::size_t first = 0; first < shifts.size(); first += lanes) {
    add_group(Group(shifts.subspan(first, std::min<std::size_t>(lanes, shifts.size() - first))),
              target_radius, matrix, scaled, sums);
  }
  for (int l = 0; l < reached; l += lanes) {
    add_totals(
        sums + l, [](const Term& t) HWY_ATTR { return t.phi.re; }, target.phi_re() + l);
    add_totals(
        sums + l, [](const Term& t) HWY_ATTR { return t.phi.im; }, target.phi_im() + l);
    add_totals(
        sums + l, [](const Term& t) HWY_ATTR { return t.psi.re; }, target.psi_re() + l);
    add_totals(
        sums + l, [](const Term& t) HWY_ATTR { return t.psi.im; }, target.psi_im() + l);
  }
}

}  // namespace
}  // namespace peanut::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace peanut {

HWY_EXPORT(across_kernel);

void translate_across(std::span<const Shift> shifts, double target_radius, Series target) {
  if (!shifts.empty()) HWY_DYNAMIC_DISPATCH(across_kernel)(shifts, target_radius, target);
}

}  // namespace peanut
#endif
