#pragma once

#include <functional>
#include <string>

#include "bench/peers/reduced_problem.hpp"

namespace tutti::bench {

/// An optimiser stops as soon as the error of its control is within the accuracy.
struct Goal {
  std::function<double(const Vector&)> error;
  double accuracy = 0;

  bool is_met_by(const Vector& control) const { return error(control) <= accuracy; }
};

/// The last iterate, which misses the goal if the optimiser could get no closer.
struct Optimum {
  Vector control;
  double objective = 0;
};

/// For the mean without bounds, where the objective is quadratic.
Optimum minimise_by_cg(ReducedProblem& problem, const Goal& goal);

/// For any risk, equation and bounds; a field's mass must be lumped. `settings` is empty, or names
/// an XML parameter list that overrides ours.
Optimum minimise_by_rol(ReducedProblem& problem, const Goal& goal, const std::string& settings);

}  // namespace tutti::bench
