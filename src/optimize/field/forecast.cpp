#include "optimize/field/forecast.hpp"

#include <algorithm>

#include "optimize/field/methods.hpp"

namespace tutti::optimize {
namespace {

/// A level that is cheap beside the finest and yet has enough nodes to be a model of it, or 0.
Index model_level(const multigrid::Hierarchy& hierarchy) {
  constexpr GlobalIndex fewest_nodes = 100;
  constexpr GlobalIndex least_ratio = 8;
  constexpr GlobalIndex ample_ratio = 32;
  const std::vector<multigrid::Level>& levels = hierarchy.levels();
  const auto nodes = [&](Index l) { return levels[l].nodes->total(); };
  Index l = 0;
  while (l + 2 < count(levels) && nodes(l + 1) >= fewest_nodes &&
         ample_ratio * nodes(l) > nodes(0)) {
    ++l;
  }
  return least_ratio * nodes(l) <= nodes(0) ? l : 0;
}

/// bᵀA⁻¹b, roughly, for the first sample and the force b of a control of ones.
double compliance(const Task& task, const FieldProblem& problem) {
  const Index samples = problem.weights.size();
  const bool has_first = problem.grid().samples.offset(samples) == 0 && samples > 0;
  const Equation one = problem.equation.select(std::vector<Index>(has_first ? 1 : 0, 0));
  const SampleValues ones(one.samples(), 1);
  const NodalVector force = ensemble::row_sums(problem.control.actuation());
  Unknowns x(ones.blocks(), problem.nodes().size());
  task.journal.solve(
      LinearSolver(problem.hierarchy, task.options.linear).of(one), nullptr, {{ones, force}}, x,
      {.target = [](double initial) { return initial / 10; }, .is_newton_step = true});
  return ensemble::dot(
      problem.nodes(), force,
      ensemble::weighted_sum(problem.grid().samples, ones, x.state(), count(force)));
}

double deviation(const parallel::Communicator& groups, SampleValues values,
                 const SampleValues& weights) {
  const double total = ensemble::dot(groups, weights, SampleValues(weights.size(), 1));
  if (total == 0) return 0;
  const double mean = ensemble::dot(groups, weights, values) / total;
  for (Index j = 0; j < values.size(); ++j) values[j] = (values[j] - mean) * (values[j] - mean);
  return std::sqrt(ensemble::dot(groups, weights, values) / total);
}

}  // namespace

std::optional<RiskWeights> forecast(const Task& task) {
  constexpr double coarse_tolerance = 1e-2;
  const Index level = model_level(*task.problem.hierarchy);
  const int most_cycles = task.options.max_iterations / 2;
  if (level == 0 || most_cycles == 0) return {};
  std::optional<FieldProblem> problem = task.problem.coarsened();
  for (Index l = 1; problem && l < level; ++l) problem = problem->coarsened();
  if (!problem) return {};
  if (task.problem.hierarchy->levels()[level].is_aggregated) {
    // Aggregates make a level too stiff, which a stronger control makes up for.
    const double fine = compliance(task, task.problem);
    const double gain = fine / compliance(task, *problem);
    if (std::isnormal(gain) && gain > 0) problem->control = problem->control.strengthened(gain);
  }
  Options options = task.options;
  options.tolerance = std::max(options.tolerance, coarse_tolerance);
  Journal journal(most_cycles, {});
  LinearSolver solver(problem->hierarchy, options.linear);
  const Task coarse{*problem, options, journal, solver, {}};
  Point point{problem->guess(), problem->control_for(NodalVector(problem->nodes().size()))};
  const Ending ending = working_set_newton(coarse, point, Start::fresh);
  task.journal.progress.cycles += journal.progress.cycles;
  if (ending.status != Status::converged) return {};
  const SampleValues costs = problem->costs(point.x.state());
  return coarse.weights(coarse.risk_at(costs, point.control), costs);
}

void start_from_forecast(const Task& task, Point& point, Newton& newton,
                         const RiskWeights& expected) {
  constexpr double reduction = 1e-3;
  newton.start_from(expected, reduction);
  newton.expect(expected);
  // The bend must be wide enough for what the forecast has missed of the costs in it.
  SampleValues errors = task.problem.costs(point.x.state());
  errors -= expected.excesses;
  widen_bend(task, deviation(task.problem.grid().samples, errors, expected.curvatures));
}

}  // namespace tutti::optimize
