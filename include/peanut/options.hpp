#pragma once

#include <functional>
#include <optional>
#include <string_view>

#include "peanut/types.hpp"

namespace peanut {

/// The three schemes of Broms, Tornberg and Barnett. The last two are slow baselines.
enum class Method { peanut, two_body, one_body };

/// Whether the lubrication network preconditions the solve; see docs/preconditioner.md.
enum class Network { automatic, on, off };

/// The paper's parameters. Zero leaves a parameter to the tolerance.
struct Expert {
  int coarse_sources = 0;   ///< N_c. Fixes the order, so the result is checked but not refined.
  int fine_sources = 0;     ///< N_fp. Selects the paper's image-enhanced pair solver.
  int ellipse_sources = 0;  ///< N_ell. Selects the paper's image-enhanced pair solver.
  int peanut_nodes = 0;     ///< M_p. Selects the paper's fit on the peanut, as the last two do.
  double close_gap = 0;     ///< Largest gap of a close pair, in radii of its larger disk.
  double gmres_tolerance = 0;
};

/// Told the stage and the fraction done, on the calling thread. It may throw to stop the work.
using Progress = std::function<void(std::string_view stage, double fraction)>;

struct Options {
  /// Bound on the largest error divided by the largest value, from 1e-10 to 1e-2.
  double tolerance = 1e-5;
  double viscosity = 1;
  /// The length in the Stokeslet's logarithm. The largest radius if not given.
  std::optional<double> reference_length{};
  std::optional<Box> box{};
  /// Zero uses OMP_NUM_THREADS, or else every core that the process may use.
  int threads = 0;
  Method method = Method::peanut;
  Network network = Network::automatic;
  Expert expert{};
  Progress progress{};
  /// Not together with a box.
  Walls walls{};
};

}  // namespace peanut
