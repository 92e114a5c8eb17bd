#pragma once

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

struct Solution {
  Status status = Status::not_converged;
  std::string reason;  ///< Why it did not converge.
  std::string notice;  ///< If it did, but rounding kept it from the tolerance.
  /// The last accepted iterate; its control is zero outside the control's region.
  Iterate iterate;

  double objective = 0;
  double control_norm = 0;  ///< (uᵀBu)^½.
  double residual = 0;
  ControlShares shares;
  std::vector<double> costs;  ///< Qⱼ of this group's samples.
  ensemble::NodalVector state_mean;
  ensemble::NodalVector state_std;
  ensemble::NodalVector adjoint_mean;

  std::vector<GlobalIndex> level_nodes;  ///< Finest first.
  int linear_solves = 0;                 ///< Saddle-point systems solved in this call,
  int linear_solve_cycles = 0;           ///< and their cycles, without state and adjoint solves.
  int outer_iterations = 0;              ///< Steps in t of the paper's Algorithm 3.
};

/// What to tell of a run whose residual stays above the tolerance. `errors` says how good it is.
std::string rounding_notice(double residual, const std::string& errors);

/// Throws InputError if the preset has no method for the problem.
void check_options(const Options& options);

/// Finds the optimal control, from `start` if there is one. Collective; throws as above.
Solution solve(fem::DiscreteProblem discrete, const Options& options, const Observer& observer = {},
               std::optional<Iterate> start = {});

}  // namespace tutti::optimize
