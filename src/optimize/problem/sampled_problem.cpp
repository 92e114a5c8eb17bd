#include "optimize/problem/sampled_problem.hpp"

#include <cmath>

#include "optimize/problem/states.hpp"

namespace tutti::optimize {

SampledProblem::SampledProblem(fem::DiscreteProblem& discrete)
    : weights(discrete.weights), equation(discrete), costs(discrete), pull(costs.pull()) {
  const parallel::Communicator& groups = grid().samples;
  const double mean_target = ensemble::dot(groups, weights, pull.levels) /
                             ensemble::dot(groups, weights, SampleValues(weights.size(), 1));
  base_level = sound_level(equation, equation.mean_fixed_value(weights).value_or(mean_target));
}

Unknowns SampledProblem::guess() const {
  Unknowns x(weights.blocks(), nodes().size());
  equation.set_to_constant(base_level, x.state());
  return x;
}

double SampledProblem::reference(double residual_of_guess) const {
  const auto values =
      static_cast<double>(nodes().total() * grid().samples.sum(GlobalIndex{weights.size()}));
  const double norm = std::max(residual_of_guess, 1e-4 * std::abs(base_level) * std::sqrt(values));
  // If the guess is zero and solves the problem, any reference will do.
  return norm == 0 ? 1 : norm;
}

std::shared_ptr<const multigrid::Hierarchy> SampledProblem::make_hierarchy(
    std::vector<multigrid::Prolongator> prolongators, multigrid::HierarchyOptions options) const {
  options.has_changing_diagonal = !equation.is_linear();
  return std::make_shared<multigrid::Hierarchy>(equation.node_map(), costs.graph(),
                                                *equation.stiffness(), weights,
                                                std::move(prolongators), options);
}

std::vector<ensemble::SparseVector> readings_of(const fem::DiscreteProblem& discrete) {
  std::vector<ensemble::SparseVector> readings;
  for (const fem::DiscreteSensor& sensor : discrete.sensors) readings.push_back(sensor.reading);
  readings.insert(readings.end(), discrete.limits.begin(), discrete.limits.end());
  return readings;
}

}  // namespace tutti::optimize
