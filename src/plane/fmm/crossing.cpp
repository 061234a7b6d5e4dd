// Most of a solve's time is spent here. Each SIMD lane holds one source, so that powers of the
// offsets, logarithms and branches are shared by a whole vector of translations.
#include "plane/fmm/crossing.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "plane/fmm/crossing.cpp"
#include <hwy/foreach_target.h>

#include <hwy/contrib/math/math-inl.h>

#include "numerics/columns-inl.hpp"
#include "plane/fmm/binomials.hpp"

HWY_BEFORE_NAMESPACE();
namespace peanut::HWY_NAMESPACE {
namespace {

template <class V>
struct Term {
  ComplexLanes<V> phi;
  ComplexLanes<V> psi;
};

/// Up to one shift per lane. Spare lanes repeat the last shift with no terms.
template <class Vec, class Kind>
struct Group {
  using V = Vec;

  HWY_INLINE explicit Group(std::span<const Kind> given) {
    const int count = static_cast<int>(given.size());
#pragma GCC unroll 8
    for (int k = 0; k < lanes_of<V>; ++k) {
      shifts[k] = &given[std::min(k, count - 1)];
      most_source_terms = std::max(most_source_terms, shifts[k]->source_terms);
      most_target_terms = std::max(most_target_terms, shifts[k]->target_terms);
    }
    used = hn::Iota(hn::DFromV<V>{}, 0) < splat<V>(count);
  }

  const Kind* shifts[lanes_of<V>];
  int most_source_terms = 0;
  int most_target_terms = 0;
  hn::Mask<hn::DFromV<V>> used;
  ComplexLanes<V> offset;
  V radius;
  V source_terms;
};

struct RowGroup : Group<Column<double>, Shift> {
  HWY_INLINE explicit RowGroup(std::span<const Shift> given) : Group(given) {
    V numbers[4];
    load_columns([&](int k) HWY_ATTR { return &shifts[k]->source_radius; }, numbers);
    radius = numbers[0];
    offset = {numbers[1], numbers[2]};
    source_terms = hn::IfThenElseZero(
        used, from_lanes<V>([&](int k) HWY_ATTR { return shifts[k]->source_terms; }));
    target_terms = from_lanes<V>([&](int k) HWY_ATTR { return shifts[k]->target_terms; });
  }

  /// Calls take(m, quarters) for each term. A row that has ended repeats its last.
  template <class Take>
  HWY_INLINE void for_each_term(const Take& take) const {
    for (int first = 0; first < most_source_terms; first += 4) {
      V parts[4][4];
#pragma GCC unroll 4
      for (int quarter = 0; quarter < 4; ++quarter) {
        load_columns(
            [&](int k) HWY_ATTR {
              const ConstSeries source = shifts[k]->source;
              return source.row + quarter * source.width + std::min(first, source.width - 4);
            },
            parts[quarter]);
      }
#pragma GCC unroll 4
      for (int j = 0; j < 4; ++j)
        take(first + j, {parts[0][j], parts[1][j], parts[2][j], parts[3][j]});
    }
  }

  /// So that every vector width gives the same terms.
  [[nodiscard]] HWY_INLINE ComplexLanes<V> if_wanted(int term, ComplexLanes<V> value) const {
    return only(splat<V>(term) < target_terms, value);
  }

  V target_terms;
};

struct PackedGroup : Group<Column<float>, PackedShift> {
  HWY_INLINE explicit PackedGroup(std::span<const PackedShift> given) : Group(given) {
    V numbers[4];
    load_columns([&](int k) HWY_ATTR { return shifts[k]->numbers.data(); }, numbers);
    offset = {numbers[0], numbers[1]};
    radius = numbers[2];
    source_terms = hn::IfThenElseZero(used, numbers[3]);
  }

  template <class Take>
  HWY_INLINE void for_each_term(const Take& take) const {
    const PackedTerm* sources[lanes_of<V>];
#pragma GCC unroll 8
    for (int k = 0; k < lanes_of<V>; ++k) sources[k] = shifts[k]->source;
    for (int m = 0; m < most_source_terms; ++m) {
      V quarters[4];
      load_columns([&](int k) HWY_ATTR { return sources[k][m].data(); }, quarters);
      take(m, quarters);
    }
  }

  [[nodiscard]] static HWY_INLINE ComplexLanes<V> if_wanted(int /*term*/, ComplexLanes<V> value) {
    return value;
  }
};

/// The sources about the target's origin, which adds conj(offset) phi' to psi, times x^m.
template <Equation Of, class Shifts, class V>
HWY_INLINE void scale_sources(const Shifts& group, ComplexLanes<V> inverse, Term<V>* scaled) {
  using Z = ComplexLanes<V>;
  const Z x = times(inverse, group.radius);
  const Z slope_step = times_conj(inverse, group.offset);
  Z power{splat<V>(1), splat<V>(0)};
  Z carried = zero_lanes<V>();
  V term = splat<V>(0);
  V slope = splat<V>(1);
  group.for_each_term([&](int m, const V(&quarters)[4]) HWY_ATTR {
    const auto within = term < group.source_terms;
    const Z phi = only(within, times(Z{quarters[1], quarters[2]}, power));
    scaled[m] = {phi, only(within, times_plus(Z{quarters[0], quarters[3]}, power, carried))};
    if constexpr (Of == Equation::biharmonic) carried = times(times(phi, slope_step), slope);
    term = term + splat<V>(1);
    slope = hn::Neg(term);
    power = times(power, x);
  });
}

/// Term 0 expands through logarithms. In a flow it holds the Stokeslet and the vortex strength, and
/// what the vortex adds to the Stokeslet is returned.
template <Equation Of, class Shifts, class V>
HWY_INLINE ComplexLanes<V> add_logarithms(const Shifts& group, V log_square, double target_radius,
                                          Term<V>& first, Term<V>* sums) {
  using Z = ComplexLanes<V>;
  if constexpr (Of == Equation::harmonic) {
    const V logarithm = log_square * splat<V>(0.5);
    sums[0] = {add_multiple(logarithm, first.phi, sums[0].phi),
               add_multiple(logarithm, first.psi, sums[0].psi)};
    return zero_lanes<V>();
  }
  const V one = splat<V>(1);
  const V strength = first.psi.re;
  const Z vortex = times(Z{hn::Neg(group.offset.im), group.offset.re}, strength);
  first.psi = conj(minus(zero_lanes<V>(), plus(first.phi, vortex)));
  const V logarithm = log_square - one;
  sums[0].phi =
      add_multiple(logarithm, first.phi, add_multiple(logarithm - one, vortex, sums[0].phi));
  sums[1].phi.im = hn::MulAdd(logarithm, strength * splat<V>(target_radius / 2), sums[1].phi.im);
  return vortex;
}

template <Equation Of, class Shifts, class V>
HWY_INLINE void add_group(const Shifts& group, double target_radius, const Binomials& matrix,
                          Term<V>* scaled, Term<V>* sums) {
  using Z = ComplexLanes<V>;
  const hn::DFromV<V> d;
  const V one = splat<V>(1);
  const V distance_squared =
      hn::MulAdd(group.offset.re, group.offset.re, group.offset.im * group.offset.im);
  const Z inverse = times(conj(group.offset), one / distance_squared);
  scale_sources<Of>(group, inverse, scaled);

  const Z vortex =
      add_logarithms<Of>(group, hn::Log(d, distance_squared), target_radius, scaled[0], sums);

  // Target terms whose sums fit in the registers together.
  constexpr int block = 2;
  const Z y = times(inverse, splat<V>(-target_radius));
  Z power{one, splat<V>(0)};
  for (int first = 0; first < group.most_target_terms; first += block) {
    const RealOf<V>* entries = matrix.column<RealOf<V>>(first);
    Term<V> terms[block];
#pragma GCC unroll 4
    for (int j = 0; j < block; ++j) {
      terms[j] = {times(vortex, hn::Set(d, entries[Binomials::vortex_row * lane_block + j])),
                  zero_lanes<V>()};
    }
    for (int m = 0; m < group.most_source_terms; ++m, entries += lane_block) {
      const Term<V> source = scaled[m];
#pragma GCC unroll 4
      for (int j = 0; j < block; ++j) {
        const V entry = hn::Set(d, entries[j]);
        terms[j] = {add_multiple(entry, source.phi, terms[j].phi),
                    add_multiple(entry, source.psi, terms[j].psi)};
      }
    }
#pragma GCC unroll 4
    for (int j = 0; j < block; ++j) {
      Term<V>& sum = sums[first + j];
      const Z kept = group.if_wanted(first + j, power);
      sum = {times_plus(terms[j].phi, kept, sum.phi), times_plus(terms[j].psi, kept, sum.psi)};
      power = times(power, y);
    }
  }
}

template <Equation Of, class Shifts, class Kind>
HWY_NOINLINE void add_shifts(std::span<const Kind> shifts, double target_radius, Series target) {
  using V = typename Shifts::V;
  const Binomials& matrix = Binomials::of(Translation::outgoing_to_incoming);
  Term<V> scaled[max_tabled_terms];
  Term<V> sums[max_tabled_terms];
  int reached = 0;
  for (std::size_t first = 0; first < shifts.size(); first += lanes_of<V>) {
    const Shifts group(
        shifts.subspan(first, std::min<std::size_t>(lanes_of<V>, shifts.size() - first)));
    for (; reached < group.most_target_terms; reached += 4) {
      for (int j = 0; j < 4; ++j) sums[reached + j] = {zero_lanes<V>(), zero_lanes<V>()};
    }
    add_group<Of>(group, target_radius, matrix, scaled, sums);
  }
  for (int l = 0; l < reached; l += 4) {
    const auto add = [&](const auto& part, double* entries) HWY_ATTR {
      V four[4] = {part(sums[l]), part(sums[l + 1]), part(sums[l + 2]), part(sums[l + 3])};
      add_totals(four, entries + l);
    };
    add([](const Term<V>& t) HWY_ATTR { return t.phi.re; }, target.phi_re());
    add([](const Term<V>& t) HWY_ATTR { return t.phi.im; }, target.phi_im());
    add([](const Term<V>& t) HWY_ATTR { return t.psi.re; }, target.psi_re());
    add([](const Term<V>& t) HWY_ATTR { return t.psi.im; }, target.psi_im());
  }
}

void across_double(std::span<const Shift> shifts, double target_radius, Series target,
                   Equation equation) {
  if (equation == Equation::harmonic)
    return add_shifts<Equation::harmonic, RowGroup>(shifts, target_radius, target);
  add_shifts<Equation::biharmonic, RowGroup>(shifts, target_radius, target);
}

void across_single(std::span<const PackedShift> shifts, double target_radius, Series target,
                   Equation equation) {
  const FlushedToZero scope;
  if (equation == Equation::harmonic)
    return add_shifts<Equation::harmonic, PackedGroup>(shifts, target_radius, target);
  add_shifts<Equation::biharmonic, PackedGroup>(shifts, target_radius, target);
}

void pack_kernel(ConstSeries series, int terms, PackedTerm* packed) {
  const hn::CappedTag<double, 4> wide;
  const hn::Rebind<float, decltype(wide)> d;
  for (int m = 0; m < terms; m += static_cast<int>(hn::MaxLanes(d))) {
    const auto quarter = [&](int k) HWY_ATTR {
      return hn::DemoteTo(d, hn::LoadU(wide, series.row + k * series.width + m));
    };
    hn::StoreInterleaved4(quarter(0), quarter(1), quarter(2), quarter(3), d, packed[m].data());
  }
}

}  // namespace
}  // namespace peanut::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace peanut {

HWY_EXPORT(across_double);
HWY_EXPORT(across_single);
HWY_EXPORT(pack_kernel);

void translate_across(std::span<const Shift> shifts, double target_radius, Series target,
                      Equation equation) {
  if (!shifts.empty()) HWY_DYNAMIC_DISPATCH(across_double)(shifts, target_radius, target, equation);
}

void translate_across(std::span<const PackedShift> shifts, double target_radius, Series target,
                      Equation equation) {
  if (!shifts.empty()) HWY_DYNAMIC_DISPATCH(across_single)(shifts, target_radius, target, equation);
}

void pack_series(ConstSeries series, int terms, PackedTerm* packed) {
  HWY_DYNAMIC_DISPATCH(pack_kernel)(series, terms, packed);
}

}  // namespace peanut
#endif
