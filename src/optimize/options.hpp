#pragma once

#include <cmath>
#include <limits>
#include <string>
#include <vector>

#include "multigrid/options.hpp"

namespace tutti::optimize {

/// The terms in the control:  ν/2 uᵀBu + β Σ mᵢ|uᵢ|  over  lower ≤ u ≤ upper.
struct ControlCost {
  double l2 = 1;  ///< ν > 0; with actuators it may be zero.
  double l1 = 0;  ///< β ≥ 0.
  double lower = -std::numeric_limits<double>::infinity();
  double upper = std::numeric_limits<double>::infinity();

  bool is_smooth() const { return l1 == 0 && std::isinf(lower) && std::isinf(upper); }
};

/// An unknown number uₖ, which costs  ν/2 uₖ² + β |uₖ| + price uₖ.
struct ActuatorOptions {
  std::string name;
  double lower = -std::numeric_limits<double>::infinity();
  double upper = std::numeric_limits<double>::infinity();
  double price = 0;
};

/// The mean of the worst share 1 - level of a reading stays within the bounds.
struct LimitOptions {
  std::string name;
  double lower = -std::numeric_limits<double>::infinity();
  double upper = std::numeric_limits<double>::infinity();
  double level = 0;
};

enum class RiskKind { mean, cvar, entropic, mean_variance };

struct RiskOptions {
  RiskKind kind = RiskKind::mean;
  double level = 0;      ///< λ in [0, 1), for CVaR.
  double smoothing = 0;  ///< ε, for CVaR. With 0 it is chosen.
  double mix = 1;        ///< The share of CVaR, in [0, 1]; the rest is the mean.
  double aversion = 0;   ///< θ, for the entropic and the mean-variance risk.
};

enum class Preset { fast, paper };

struct Options {
  ControlCost control;
  std::vector<ActuatorOptions> actuators;  ///< None if the control is a field.
  std::vector<LimitOptions> limits;
  RiskOptions risk;
  Preset preset = Preset::fast;
  double tolerance = 1e-9;     ///< On the true residual, relative to that of the first guess.
  int max_iterations = 20000;  ///< Cycles in all.
  bool continuation = false;   ///< In the paper's Algorithm 2, lower ν by tens from 1e-2.
  /// Whether a risk may gather the samples that matter into copies, which saves time.
  bool copies_samples = true;
  /// The entries that a direct factor of each sample of a batch may have. With 0 there are none.
  double factor_entries = 0;
  multigrid::SolverOptions linear;

  /// Takes the defaults of a preset, to which single options are then applied.
  void use_preset(Preset chosen) {
    preset = chosen;
    if (preset == Preset::fast) return;
    linear.cycle = {.smoother = multigrid::Smoother::jacobi, .pre_sweeps = 2, .post_sweeps = 2};
    linear.restart = 80;
    linear.precision = multigrid::Precision::full;
  }
};

}  // namespace tutti::optimize
