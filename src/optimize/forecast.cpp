#include "optimize/forecast.hpp"

#include <algorithm>

#include "optimize/methods.hpp"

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
double compliance(Run& run, const ScaledProblem& problem) {
  const bool has_first = problem.grid().samples.offset(problem.scenarios().size()) == 0 &&
                         problem.scenarios().size() > 0;
  const Scenarios one = problem.scenarios().select(std::vector<Index>(has_first ? 1 : 0, 0));
  const SampleValues ones(one.size(), 1);
  const NodalVector force = ensemble::row_sums(problem.actuation());
  multigrid::Solver solver(problem.hierarchy(), one.stiffness, one.size(), run.options().linear);
  Unknowns x(ones.blocks(), problem.nodes().size());
  run.solve(solver, nullptr, {{ones, force}}, x,
            {.target = [](double initial) { return initial / 10; }, .trust_estimate = true});
  return ensemble::dot(
      problem.nodes(), force,
      ensemble::weighted_sum(problem.grid().samples, ones, x.state(), count(force)));
}

/// Aggregates make a level too stiff. The cost of a control that is `gain` times stronger makes up
/// for that.
ControlCost strengthened(const ControlCost& cost, double gain) {
  if (!std::isnormal(gain) || gain < 0) return cost;
  return {cost.l2 / (gain * gain), cost.l1 / gain, cost.lower * gain, cost.upper * gain};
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

std::optional<RiskWeights> forecast(Run& run) {
  constexpr double coarse_tolerance = 1e-2;
  const Index level = model_level(run.problem().hierarchy());
  Options options = run.options();
  options.tolerance = std::max(options.tolerance, coarse_tolerance);
  options.max_iterations /= 2;
  if (level == 0 || options.max_iterations == 0) return {};

  ScaledProblem problem = run.problem().coarsened();
  for (Index l = 1; l < level; ++l) problem = problem.coarsened();
  if (run.problem().hierarchy().levels()[level].is_aggregated) {
    const double fine = compliance(run, run.problem());
    options.control = strengthened(options.control, fine / compliance(run, problem));
  }
  const Observer nobody;
  Run coarse(problem, options, nobody, {});
  const Ending ending = nested_risk_newton(coarse);
  run.add_cycles(coarse.books().cycles);
  if (ending.status != Status::converged) return {};
  return coarse.risk_weights(Risk(options.risk), problem.costs(coarse.x.state()));
}

void start_from_forecast(Run& run, RiskNewton& newton, const RiskWeights& expected) {
  constexpr double reduction = 1e-3;
  const ScaledProblem& problem = run.problem();
  newton.start_from(expected, reduction);
  newton.expect(expected);
  // The bend must be wide enough for what the forecast has missed of the costs in it.
  SampleValues errors = problem.costs(run.x.state());
  for (Index j = 0; j < errors.size(); ++j) errors[j] -= expected.excesses[j];
  newton.widen_to(deviation(problem.grid().samples, errors, expected.curvatures));
}

}  // namespace tutti::optimize
