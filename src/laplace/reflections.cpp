// In a side's own frame, with t = exp(-depth), the harmonic y = (1 - t w) / (w - t) is 1 in size on
// the disk, and exp(-strip) on its partner. So each power of y reflects by a scalar.
#include "laplace/reflections.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "laplace/reflections.cpp"
#include <hwy/foreach_target.h>

#include "numerics/complex_lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace peanut::HWY_NAMESPACE {
namespace {

using laplace::channels;
// A row of a block is complex: by side, and then by channel.
constexpr int block_row = 2 * channels;

/// The table is symmetric in m and n, and this recurrence gives it along either. It runs on
/// differences, which keeps the digits of a small depth.
HWY_INLINE void recur(double depth, const double* nodes, const double* fades, int columns, int rows,
                      double* table) {
  const Vector curvature = all(4 * square(std::sinh(depth / 2)));
  const Vector slope = all(-2 * std::sinh(depth));
  double* const steps = thread_scratch<laplace::Harmonics>(columns);
  for (int j = 0; j < columns; j += lanes) {
    const Vector first = slope * load(nodes + j) * load(fades + j);
    store(first, table + j);
    store(first, steps + j);
  }
  for (int m = 1; m < rows; ++m, table += columns) {
    const Vector factor = slope * all(1.0 / m);
    for (int j = 0; j < columns; j += lanes) {
      const Vector last = load(table + j);
      const Vector step =
          hn::MulAdd(hn::MulAdd(factor, load(nodes + j), curvature), last, load(steps + j));
      store(step, steps + j);
      store(last + step, table + columns + j);
    }
  }
}

// Along m the recurrence is unstable for the lowest harmonics, so those are found along n.
void overlaps_kernel(double depth, const laplace::Harmonics& harmonics, int side, int rows,
                     double* table) {
  const auto columns = static_cast<int>(harmonics.values.columns());
  if (harmonics.whole < harmonics.count)
    recur(depth, harmonics.nodes(), harmonics.fades(side), columns, rows, table);
  if (harmonics.whole == 0) return;
  const int padded = round_up(rows, lane_block);
  double* const modes =
      thread_scratch<laplace::Pair>(static_cast<std::size_t>(harmonics.whole + 2) * padded);
  double* const fades = modes + padded;
  double* const swapped = fades + padded;
  const double focus = std::exp(-depth);
  for (int m = 0; m < padded; ++m) {
    modes[m] = m + 1;
    fades[m] = m == 0 ? focus : fades[m - 1] * focus;
  }
  recur(depth, modes, fades, padded, harmonics.whole, swapped);
  for (int m = 0; m < rows; ++m) {
    for (int j = 0; j < harmonics.whole; ++j) table[m * columns + j] = swapped[j * padded + m];
  }
}

class Corrector {
 public:
  explicit Corrector(const laplace::PairTask& task)
      : task_(task),
        pair_(*task.pair),
        harmonics_(*task.harmonics),
        columns_(harmonics_.values.columns()),
        rows_{std::max(task.inputs[0].width, task.terms[0]),
              std::max(task.inputs[1].width, task.terms[1])},
        most_rows_(std::max(rows_[0], rows_[1])) {
    const std::size_t tables = (rows_[0] + rows_[1]) * columns_;
    tables_[0] = thread_scratch<laplace::PairTask>(tables + std::size_t{2} * (2 * block_row + 1) *
                                                                (most_rows_ + columns_));
    tables_[1] = is_symmetric() ? tables_[0] : tables_[0] + rows_[0] * columns_;
    modes_ = reinterpret_cast<Complex*>(tables_[0] + tables);
    sums_ = modes_ + block_row * most_rows_;
    spare_ = sums_ + block_row * columns_;
    turns_ = spare_ + block_row * (most_rows_ + columns_);
  }

  std::array<laplace::Both, 2> run() {
    turns_[0] = pair_.direction;
    turns_[1] = pair_.direction * pair_.direction;
    for (int m = 2; m < most_rows_; ++m) turns_[m] = turns_[m - 2] * turns_[1];
    for (int side = 0; side < (is_symmetric() ? 1 : 2) && harmonics_.count > 0; ++side)
      overlaps_kernel(pair_.shape.depth[side], harmonics_, side,
                      is_symmetric() ? most_rows_ : rows_[side], tables_[side]);
    std::fill_n(modes_, block_row * most_rows_, 0);
    for (int side = 0; side < 2; ++side) take_input(side);
    to_harmonics();
    reflect();
    to_modes();
    for (int side = 0; side < 2; ++side) give_output(side);
    return potentials_;
  }

 private:
  [[nodiscard]] bool is_symmetric() const { return pair_.shape.radius[1] == 1; }
  [[nodiscard]] Complex charge(int side, int channel) const {
    return Bipolar::facing(side) * task_.currents[channel] * pair_.phase();
  }
  /// The side's axis to the power m.
  [[nodiscard]] Complex turn(int side, int m) const {
    return side == 1 && m % 2 == 1 ? -turns_[m - 1] : turns_[m - 1];
  }

  void take_input(int side) {
    const laplace::ConstModes input = task_.inputs[side];
    const double reach = pair_.shape.radius[side] / pair_.shape.distance();
    laplace::Both sums{};
    for (int m = input.width - 1; m > 0; --m) {
      for (int c = 0; c < channels; ++c) {
        const Complex own = modes_[(m - 1) * block_row + side * channels + c] =
            input.at(c, m) * std::conj(turn(side, m));
        sums[c] = (sums[c] + own.real()) * reach;
      }
    }
    const double of_focus = -std::log1p(-pair_.shape.accumulation_radius(side) * reach);
    const double of_centre = -std::log(pair_.distance()) / (2 * pi);
    for (int c = 0; c < channels; ++c)
      potentials_[1 - side][c] =
          sums[c] +
          (of_focus * pair_.kept(side, charge(side, c)) + of_centre * charge(side, c)).real();
  }

  /// Each side's columns of `to` become its table, or the transpose, times its columns of `from`.
  void multiply(std::array<int, 2> modes, bool transposed, const Complex* from, Complex* to) {
    constexpr std::size_t stride = std::size_t{2} * block_row;
    const auto product = [&](int side, int count, Complex* result) HWY_ATTR {
      const std::size_t rows = transposed ? harmonics_.count : count;
      std::fill_n(result, block_row * rows, 0);
      if (count == 0 || harmonics_.count == 0) return rows;
      multiply_add(rows, stride, transposed ? count : harmonics_.count,
                   transposed ? StridedView{tables_[side], 1, columns_}
                              : StridedView{tables_[side], columns_},
                   reinterpret_cast<const double*>(from), stride, reinterpret_cast<double*>(result),
                   stride);
      return rows;
    };
    product(0, is_symmetric() ? std::max(modes[0], modes[1]) : modes[0], to);
    if (is_symmetric()) return;
    const std::size_t rows = product(1, modes[1], spare_);
    for (std::size_t row = 0; row < rows; ++row)
      std::copy_n(spare_ + row * block_row + channels, channels, to + row * block_row + channels);
  }
  void to_harmonics() {
    multiply({task_.inputs[0].width, task_.inputs[1].width}, true, modes_, sums_);
  }
  void to_modes() { multiply(task_.terms, false, sums_, modes_); }

  void reflect() {
    for (int c = 0; c < channels; ++c) {
      const std::array shed{pair_.shed(0, charge(0, c)), pair_.shed(1, charge(1, c))};
      for (int j = 0; j < harmonics_.count; ++j) {
        const std::array fades{harmonics_.fades(0)[j], harmonics_.fades(1)[j]};
        Complex* const sums = sums_ + j * block_row + c;
        const std::array added =
            pair_.reflect({sums[0] + shed[0] * fades[0], sums[channels] + shed[1] * fades[1]},
                          fades[0] * fades[1]);
        for (int side = 0; side < 2; ++side) {
          sums[side * channels] = harmonics_.weights()[j] * added[side];
          potentials_[1 - side][c] +=
              sums[side * channels].real() * fades[side] * (square(fades[1 - side]) - 1);
        }
      }
    }
  }

  void give_output(int side) {
    const laplace::Modes output = task_.outputs[side];
    const double focus = pair_.shape.accumulation_radius(side);
    const std::array kept{pair_.kept(side, charge(side, 0)), pair_.kept(side, charge(side, 1))};
    output.clear();
    for (int c = 0; c < channels; ++c) output.set(c, 0, -charge(side, c) / (2 * pi));
    double power = 1;
    for (int m = 1; m < task_.terms[side]; ++m) {
      power *= focus;
      const Complex factor =
          (task_.tapers[side] != nullptr ? task_.tapers[side][m + 1] : 1) / m * turn(side, m);
      for (int c = 0; c < channels; ++c)
        output.set(c, m,
                   factor * (modes_[(m - 1) * block_row + side * channels + c] + power * kept[c]));
    }
  }

  const laplace::PairTask& task_;
  const laplace::Pair& pair_;
  const laplace::Harmonics& harmonics_;
  std::size_t columns_;
  std::array<int, 2> rows_;
  int most_rows_;
  std::array<double*, 2> tables_{};
  /// Blocks with a row for each mode, and for each harmonic.
  Complex* modes_;
  Complex* sums_;
  Complex* spare_;
  Complex* turns_;
  std::array<laplace::Both, 2> potentials_{};
};

std::array<laplace::Both, 2> correction_kernel(const laplace::PairTask& task) {
  return Corrector(task).run();
}

void polynomial_kernel(const double* re, const double* im, int terms,
                       std::span<const Complex> points,
                       std::span<laplace::PolynomialValue> values) {
  for (std::size_t first = 0; first < points.size(); first += lanes) {
    const std::size_t count = std::min<std::size_t>(lanes, points.size() - first);
    double parts[4][lanes] = {};
    for (std::size_t k = 0; k < count; ++k) {
      parts[0][k] = points[first + k].real();
      parts[1][k] = points[first + k].imag();
    }
    const Lanes x = load(parts[0], parts[1]);
    Lanes value = all(Complex());
    Lanes slope = value;
    for (int m = terms - 1; m >= 0; --m) {
      slope = times_plus(slope, x, value);
      value = times_plus(value, x, all(Complex(re[m], im[m])));
    }
    store(value, parts[0], parts[1]);
    store(slope, parts[2], parts[3]);
    for (std::size_t k = 0; k < count; ++k)
      values[first + k] = {{parts[0][k], parts[1][k]}, {parts[2][k], parts[3][k]}};
  }
}

}  // namespace
}  // namespace peanut::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace peanut {

HWY_EXPORT(overlaps_kernel);
HWY_EXPORT(correction_kernel);
HWY_EXPORT(polynomial_kernel);

std::array<laplace::Both, 2> laplace::correct_pair(const PairTask& task) {
  return HWY_DYNAMIC_DISPATCH(correction_kernel)(task);
}

void laplace::fill_overlaps(double depth, const Harmonics& harmonics, int side, int rows,
                            double* table) {
  HWY_DYNAMIC_DISPATCH(overlaps_kernel)(depth, harmonics, side, rows, table);
}

void laplace::evaluate_polynomial(const double* re, const double* im, int terms,
                                  std::span<const Complex> points,
                                  std::span<PolynomialValue> values) {
  HWY_DYNAMIC_DISPATCH(polynomial_kernel)(re, im, terms, points, values);
}

}  // namespace peanut
#endif
