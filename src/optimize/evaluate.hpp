#pragma once

#include <string>

#include "fem/discrete_problem.hpp"
#include "optimize/options.hpp"

namespace tutti::optimize {

/// The states of one batch of samples under a given control.
struct Response {
  bool converged = false;
  double rounding_error = 0;  ///< Relative, if rounding kept the residual above the tolerance.
  double residual = 0;
  int cycles = 0;
  int levels = 0;
  ensemble::Field<double> state;
  std::vector<double> costs;  ///< Qⱼ of this group's samples.
  double control_cost = 0;    ///< ν/2 uᵀBu + β Σ mᵢ|uᵢ|.
  double control_norm = 0;
};

/// Solves the state equations for `control`, given at the owned nodes. The batch's weights need
/// not sum to one. Collective.
Response respond(fem::DiscreteProblem batch, ensemble::NodalVector control, const Options& options);

}  // namespace tutti::optimize
