#pragma once

#include <limits>

#include "multigrid/options.hpp"

namespace tutti::optimize {

/// The terms in the control:  ν/2 uᵀBu + β Σ mᵢ|uᵢ|  over  lower ≤ u ≤ upper.
struct ControlCost {
  double l2 = 1;  ///< ν > 0.
  double l1 = 0;  ///< β ≥ 0.
  double lower = -std::numeric_limits<double>::infinity();
  double upper = std::numeric_limits<double>::infinity();
};

enum class RiskKind { mean, cvar, entropic };

struct RiskOptions {
  RiskKind kind = RiskKind::mean;
  double level = 0;      ///< λ in [0, 1), for CVaR.
  double smoothing = 0;  ///< ε > 0, for CVaR.
  double mix = 1;        ///< The share of CVaR, in [0, 1]; the rest is the mean.
  double aversion = 0;   ///< θ > 0, for the entropic risk.
};

enum class Preset { fast, paper };

struct Options {
  ControlCost control;
  RiskOptions risk;
  Preset preset = Preset::fast;
  double tolerance = 1e-9;     ///< On the true residual, relative to that of the first guess.
  int max_iterations = 20000;  ///< Cycles in all.
  bool continuation = false;   ///< In the paper's Algorithm 2, lower ν by tens from 1e-2.
  /// Whether a risk may gather the samples that matter into copies, which saves time.
  bool copies_samples = true;
  multigrid::SolverOptions linear;
};

/// The defaults of a preset, to which single options are then applied.
inline Options preset_options(Preset preset) {
  Options options;
  options.preset = preset;
  if (preset == Preset::paper) {
    options.linear.cycle = {
        .smoother = multigrid::Smoother::jacobi, .pre_sweeps = 2, .post_sweeps = 2};
    options.linear.restart = 80;
    options.linear.has_explicit_control = true;
    options.linear.precision = multigrid::Precision::full;
  }
  return options;
}

}  // namespace tutti::optimize
