// For kernels that give each SIMD lane a problem of its own, in either precision. Memory keeps rows
// of doubles, so these turn rows into columns and back. Included once for each instruction set.
#if defined(PEANUT_COLUMNS) == defined(HWY_TARGET_TOGGLE)
#ifdef PEANUT_COLUMNS
#undef PEANUT_COLUMNS
#else
#define PEANUT_COLUMNS
#endif

#include <type_traits>
#include <utility>

#include "numerics/complex_lanes-inl.hpp"

#if HWY_ARCH_X86
#include <xmmintrin.h>
#endif

HWY_BEFORE_NAMESPACE();
namespace peanut::HWY_NAMESPACE {

/// Wider vectors would mostly hold spare lanes.
template <class Real>
using Column = hn::Vec<hn::CappedTag<Real, 32 / sizeof(Real)>>;

template <class V>
using RealOf = hn::TFromD<hn::DFromV<V>>;
template <class V>
inline constexpr int lanes_of = static_cast<int>(hn::MaxLanes(hn::DFromV<V>{}));

template <class V>
HWY_INLINE ComplexLanes<V> zero_lanes() {
  return {splat<V>(0), splat<V>(0)};
}

/// Lane k takes value(k).
template <class V, class Value>
HWY_INLINE V from_lanes(const Value& value) {
  alignas(32) RealOf<V> values[lanes_of<V>];
#pragma GCC unroll 8
  for (int k = 0; k < lanes_of<V>; ++k) values[k] = static_cast<RealOf<V>>(value(k));
  return hn::Load(hn::DFromV<V>{}, values);
}
template <class V, class Value>
HWY_INLINE ComplexLanes<V> complex_from_lanes(const Value& value) {
  return {from_lanes<V>([&](int k) HWY_ATTR { return value(k).real(); }),
          from_lanes<V>([&](int k) HWY_ATTR { return value(k).imag(); })};
}

/// The lanes of a vector as numbers.
template <class V>
struct Spilled {
  HWY_INLINE explicit Spilled(V v) { hn::Store(v, hn::DFromV<V>{}, values); }
  double operator[](int k) const { return values[k]; }
  alignas(32) RealOf<V> values[lanes_of<V>];
};

#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
/// Transposes each half of four vectors of eight floats.
HWY_INLINE void transpose_halves(Column<float> (&v)[4]) {
  const hn::DFromV<Column<float>> d;
  const hn::Repartition<double, decltype(d)> pairs;
  const auto low01 = hn::BitCast(pairs, hn::InterleaveLower(d, v[0], v[1]));
  const auto low23 = hn::BitCast(pairs, hn::InterleaveLower(d, v[2], v[3]));
  const auto high01 = hn::BitCast(pairs, hn::InterleaveUpper(d, v[0], v[1]));
  const auto high23 = hn::BitCast(pairs, hn::InterleaveUpper(d, v[2], v[3]));
  v[0] = hn::BitCast(d, hn::InterleaveLower(pairs, low01, low23));
  v[1] = hn::BitCast(d, hn::InterleaveUpper(pairs, low01, low23));
  v[2] = hn::BitCast(d, hn::InterleaveLower(pairs, high01, high23));
  v[3] = hn::BitCast(d, hn::InterleaveUpper(pairs, high01, high23));
}

/// Vector j takes entry j of row(k) in its lane k.
template <class Row>
HWY_INLINE void load_columns(const Row& row, Column<float> (&v)[4]) {
  const hn::DFromV<Column<float>> d;
  const auto narrowed = [&](int k) HWY_ATTR {
    const hn::Half<hn::DFromV<Column<float>>> half;
    if constexpr (std::is_convertible_v<decltype(row(k)), const float*>) {
      return hn::LoadU(half, row(k));
    } else {
      return hn::DemoteTo(half, hn::LoadU(hn::DFromV<Column<double>>{}, row(k)));
    }
  };
#pragma GCC unroll 4
  for (int k = 0; k < 4; ++k) v[k] = hn::Combine(d, narrowed(k + 4), narrowed(k));
  transpose_halves(v);
}
template <class Row>
HWY_INLINE void store_columns(Column<float> (&v)[4], const Row& row) {
  const hn::Half<hn::DFromV<Column<float>>> half;
  const hn::DFromV<Column<double>> wide;
  transpose_halves(v);
#pragma GCC unroll 4
  for (int k = 0; k < 4; ++k) {
    hn::StoreU(hn::PromoteTo(wide, hn::LowerHalf(half, v[k])), wide, row(k));
    hn::StoreU(hn::PromoteTo(wide, hn::UpperHalf(half, v[k])), wide, row(k + 4));
  }
}
/// Adds the sum over the lanes of vector j to entry j.
HWY_INLINE void add_totals(Column<float> (&v)[4], double* entries) {
  const hn::Half<hn::DFromV<Column<float>>> half;
  const hn::DFromV<Column<double>> wide;
  transpose_halves(v);
  const auto sum = (v[0] + v[1]) + (v[2] + v[3]);
  const auto total = hn::PromoteTo(wide, hn::LowerHalf(half, sum) + hn::UpperHalf(half, sum));
  hn::StoreU(hn::LoadU(wide, entries) + total, wide, entries);
}

// Half-width loads and stores do the slow shuffles.
template <class Row>
HWY_INLINE void load_columns(const Row& row, Column<double> (&v)[4]) {
  const hn::DFromV<Column<double>> d;
  const hn::Half<decltype(d)> half;
#pragma GCC unroll 2
  for (int j = 0; j < 4; j += 2) {
    const auto even = hn::Combine(d, hn::LoadU(half, row(2) + j), hn::LoadU(half, row(0) + j));
    const auto odd = hn::Combine(d, hn::LoadU(half, row(3) + j), hn::LoadU(half, row(1) + j));
    v[j] = hn::InterleaveLower(d, even, odd);
    v[j + 1] = hn::InterleaveUpper(d, even, odd);
  }
}
template <class Row>
HWY_INLINE void store_columns(Column<double> (&v)[4], const Row& row) {
  const hn::DFromV<Column<double>> d;
  const Column<double> mixed[4] = {
      hn::InterleaveLower(d, v[0], v[1]), hn::InterleaveUpper(d, v[0], v[1]),
      hn::InterleaveLower(d, v[2], v[3]), hn::InterleaveUpper(d, v[2], v[3])};
#pragma GCC unroll 2
  for (int k = 0; k < 2; ++k) {
    hn::StoreU(hn::ConcatLowerLower(d, mixed[k + 2], mixed[k]), d, row(k));
    hn::StoreU(hn::ConcatUpperUpper(d, mixed[k + 2], mixed[k]), d, row(k + 2));
  }
}
HWY_INLINE void add_totals(Column<double> (&v)[4], double* entries) {
  const hn::DFromV<Column<double>> d;
  const auto first = hn::InterleaveLower(d, v[0], v[1]) + hn::InterleaveUpper(d, v[0], v[1]);
  const auto second = hn::InterleaveLower(d, v[2], v[3]) + hn::InterleaveUpper(d, v[2], v[3]);
  const auto total =
      hn::ConcatLowerLower(d, second, first) + hn::ConcatUpperUpper(d, second, first);
  hn::StoreU(hn::LoadU(d, entries) + total, d, entries);
}
#else
template <class Row, class V>
HWY_INLINE void load_columns(const Row& row, V (&v)[4]) {
  for (int j = 0; j < 4; ++j) v[j] = from_lanes<V>([&](int k) HWY_ATTR { return row(k)[j]; });
}
template <class Row, class V>
HWY_INLINE void store_columns(V (&v)[4], const Row& row) {
  for (int j = 0; j < 4; ++j) {
    const Spilled<V> values(v[j]);
    for (int k = 0; k < lanes_of<V>; ++k) row(k)[j] = values[k];
  }
}
template <class V>
HWY_INLINE void add_totals(V (&v)[4], double* entries) {
  for (int j = 0; j < 4; ++j) entries[j] += hn::GetLane(hn::SumOfLanes(hn::DFromV<V>{}, v[j]));
}
#endif

/// Stands for the part of a row beyond its end.
alignas(64) inline constexpr double no_entries[lane_block] = {};

/// Powers die away into subnormal numbers, which x86 handles slowly. In this scope they are zero.
class FlushedToZero {
 public:
#if HWY_ARCH_X86
  FlushedToZero() { _mm_setcsr(earlier_ | _MM_FLUSH_ZERO_ON); }
  ~FlushedToZero() { _mm_setcsr(earlier_); }
#else
  FlushedToZero() {}
#endif
  FlushedToZero(const FlushedToZero&) = delete;
  FlushedToZero& operator=(const FlushedToZero&) = delete;

 private:
#if HWY_ARCH_X86
  unsigned earlier_ = _mm_getcsr();
#endif
};

/// Hands out pieces of one thread's scratch, which holds `vectors` of them.
template <class V>
class Arena {
 public:
  explicit Arena(std::size_t vectors)
      : next_(reinterpret_cast<V*>(thread_scratch<FlushedToZero>(4 * vectors))) {}
  template <class Item>
  Item* take(int count) {
    auto* const items = reinterpret_cast<Item*>(next_);
    next_ = reinterpret_cast<V*>(items + count);
    return items;
  }

 private:
  V* next_;
};

}  // namespace peanut::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
