#include "laplace/exact_pair.hpp"

namespace peanut::laplace {

void add_outgoing(ConstModes modes, int terms, bool has_logarithm, std::span<const Complex> points,
                  std::span<PolynomialValue> sums) {
  std::vector<Complex> inverses(points.size());
  // Points deep inside the disk are overwritten later; keep their values finite.
  std::ranges::transform(points, inverses.begin(), [](Complex w) {
    return std::conj(w) / std::max(length_squared(w), 0.99);
  });
  std::vector<PolynomialValue> values(points.size());
  evaluate_polynomial(modes.re(0) + 1, modes.im(0) + 1, terms - 1, inverses, values);
  const double factor = has_logarithm ? modes.re(0)[0] : 0;
  for (std::size_t k = 0; k < points.size(); ++k) {
    const Complex x = inverses[k];
    sums[k].value += x * values[k].value +
                     (factor == 0 ? 0 : factor / 2 * std::log(length_squared(points[k]) + 1e-300));
    sums[k].slope += x * (factor - x * (values[k].value + x * values[k].slope));
  }
}

ExactPair::ExactPair(const Setup& setup, const State& state, std::size_t pair, double decay)
    : pair_(&setup.pairs[pair]), charge_(state.strengths[0].currents[pair] * pair_->phase()) {
  const int count = 1 + static_cast<int>(decay / pair_->shape.strip());
  const auto turning = [&](int side) {
    return state.modes[pair_->disks[side]].width * pair_->shape.depth[side] / 2;
  };
  const Harmonics harmonics(*pair_, count, std::max(turning(0), turning(1)));
  const std::size_t columns = harmonics.values.columns();
  terms_ = Matrix(4, columns + 1);
  std::array<Matrix, 2> inputs;
  for (int side = 0; side < 2; ++side) {
    const ConstModes modes = state.modes[pair_->disks[side]];
    Matrix own(2, modes.width);
    Complex turn = 1;
    for (int m = 1; m < modes.width; ++m) {
      const Complex mode = modes.at(0, m) * (turn *= std::conj(pair_->axis(side)));
      own[0][m - 1] = mode.real();
      own[1][m - 1] = mode.imag();
    }
    Matrix table(modes.width, columns);
    fill_overlaps(pair_->shape.depth[side], harmonics, side, modes.width, table.data());
    inputs[side] = multiply(own, table);
  }
  for (int j = 0; j < count; ++j) {
    const auto input = [&](int side) {
      return Complex(inputs[side][0][j], inputs[side][1][j]) +
             pair_->shed(side, Bipolar::facing(side) * charge_) * harmonics.fades(side)[j];
    };
    const std::array added =
        pair_->reflect({input(0), input(1)}, harmonics.fades(0)[j] * harmonics.fades(1)[j]);
    for (std::size_t side = 0; side < 2; ++side) {
      terms_[2 * side][j + 1] = harmonics.weights()[j] * added[side].real();
      terms_[2 * side + 1][j + 1] = harmonics.weights()[j] * added[side].imag();
    }
  }
}

void ExactPair::add(int side, std::span<const Complex> points,
                    std::span<PolynomialValue> sums) const {
  const double t = pair_->shape.accumulation_radius(side);
  const Complex back = std::conj(pair_->axis(side));
  // The last is at infinity.
  std::vector<Complex> harmonics(points.size() + 1, t);
  std::ranges::transform(points, harmonics.begin(),
                         [&](Complex w) { return (t * w * back - 1.0) / (w * back - t); });
  std::vector<PolynomialValue> values(harmonics.size());
  evaluate_polynomial(terms_[std::size_t{2} * side], terms_[std::size_t{2} * side + 1],
                      static_cast<int>(terms_.columns()), harmonics, values);
  const Complex kept = pair_->kept(side, Bipolar::facing(side) * charge_);
  for (std::size_t k = 0; k < points.size(); ++k) {
    const Complex w = points[k] * back;
    sums[k].value += values[k].value - values.back().value - kept * std::log(1.0 - t / w);
    sums[k].slope += back * (values[k].slope * (1 - t * t) / (w - t) - kept * t / w) / (w - t);
  }
}

}  // namespace peanut::laplace
