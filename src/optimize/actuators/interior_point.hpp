#pragma once

#include "optimize/actuators/limit_barrier.hpp"
#include "optimize/actuators/sampled_objective.hpp"

namespace tutti::optimize {

/// The small problem that remains once the responses are known.
struct Programme {
  const SampledObjective& objective;
  double l1;
  VectorXd lower;
  VectorXd upper;
  std::vector<Bound> bounds;
  VectorXd scales;    ///< For each actuator, a change that would matter.
  double cost_scale;  ///< Likewise for the objective.
  double tolerance;   ///< On the objective, relative.
};

struct Optimum {
  VectorXd u;
  Risk risk;
  bool has_converged = false;
  double gap = 0;                    ///< The objective's relative distance from the least, at most.
  std::vector<Index> runaways = {};  ///< Actuators that grow without end.
  std::vector<double> excesses = {};  ///< By how much each bound fails.
  std::vector<double> prices = {};    ///< The objective saved for each unit that it is eased.
  Multipliers multipliers = {};
  int steps = 0;
};

/// By a primal-dual interior-point method. A bound may fail at the price `penalty` × cost_scale for
/// each unit of its scale; with an infinite penalty, nothing else counts. Collective over the
/// groups.
Optimum minimise(const Programme& programme, double penalty);

}  // namespace tutti::optimize
