#pragma once

#include <memory>
#include <optional>
#include <string>

#include "fem/discrete_problem.hpp"
#include "optimize/iterate.hpp"
#include "optimize/options.hpp"

namespace tutti::optimize {

enum class Status { converged, not_converged, interrupted };

/// Shares of the control's measure at the free nodes.
struct ControlShares {
  double zero = 0;
  double lower = 0;
  double upper = 0;
};

/// The work of one call, for comparison with the paper.
struct Effort {
  int systems = 0;           ///< Saddle-point systems,
  int system_cycles = 0;     ///< and their cycles, without state and adjoint solves.
  int outer_iterations = 0;  ///< Steps in t of its Algorithm 3.
};

/// This group's samples, which pass a batch at a time.
struct Batches {
  parallel::Grid grid;
  Interval share;
  std::function<std::vector<double>()> weights;  ///< Of the share.
  GlobalIndex size = 0;                          ///< The most in a batch.
  /// The operators for some samples of the share, or for none. Collective.
  std::function<fem::DiscreteProblem(std::span<const GlobalIndex>)> assemble;
};

struct Solution {
  Status status = Status::not_converged;
  std::string reason;  ///< Why it did not converge.
  std::string notice;  ///< If it did, but rounding kept it from the tolerance.
  /// The last accepted iterate; a field is zero outside the control's region.
  Iterate iterate;
  std::vector<double> actuators;  ///< Their values, unless the solve ended before it had any.

  /// Whether what follows is known. With actuators, it may be left to a `Responder`.
  bool has_statistics = false;
  double objective = 0;
  double control_norm = 0;  ///< (uᵀBu)^½, or the Euclidean norm of the actuators.
  double smoothing = 0;     ///< ε, as it was given or chosen.
  double residual = 0;
  ControlShares shares;
  std::vector<double> costs;                  ///< Qⱼ of this group's samples.
  std::vector<std::vector<double>> readings;  ///< Likewise, of each sensor and then each limit.
  std::vector<double> shadow_prices;          ///< Of the limits.
  ensemble::NodalVector state_mean;
  ensemble::NodalVector state_std;
  ensemble::NodalVector adjoint_mean;

  int levels = 0;
  std::vector<GlobalIndex> level_nodes;  ///< Finest first, for a field.
  Effort effort;
  AdjointScale adjoint_scale;
};

/// As a start for a problem nearby. The caller drops the responses unless only the options differ,
/// and the fields unless the samples are as many.
Iterate as_guess(Solution solution);

/// What to tell of a run whose residual stays above the tolerance. `errors` says how good it is.
std::string rounding_notice(double residual, const std::string& errors);

/// What the choice of a method depends on, beside the options.
struct Traits {
  bool is_linear = true;     ///< Whether the equation is.
  bool is_symmetric = true;  ///< Likewise.
  bool has_quadratic_cost = true;
  bool has_sensors = false;
  bool has_varying_bounds = false;
};

/// Throws InputError if the preset has no method for the problem.
void check_options(const Options& options, const Traits& traits);

/// One solve for a field, as by its `ControlSolver`, on operators that the caller has assembled.
Solution solve(fem::DiscreteProblem discrete, const Options& options, const Observer& observer = {},
               std::optional<Iterate> start = {});

}  // namespace tutti::optimize
