#include "optimize/solve.hpp"

#include <fmt/core.h>

#include "ensemble/loops.hpp"
#include "optimize/methods.hpp"
#include "parallel/timers.hpp"
#include "tutti/errors.hpp"

namespace tutti::optimize {
namespace {

using Method = Ending (*)(Run&);

Method choose_method(const Options& options) {
  const bool smooth = Prox(options.control).is_linear();
  const bool neutral = Risk(options.risk).is_neutral();
  if (smooth && neutral) return linear_quadratic;
  if (options.preset == Preset::fast) return neutral ? dual_newton : nested_risk_newton;
  if (neutral) return paper_semismooth_newton;
  if (smooth) return paper_nonlinear_elimination;
  throw InputError(
      "solver.preset: the paper has no method for a risk measure together with bounds or an L1 "
      "penalty; use preset = \"fast\"");
}

ControlShares shares_of(const ScaledProblem& problem, const ControlCost& cost,
                        const NodalVector& control) {
  // A fixed node's control has no say, whatever its value.
  const NodalVector measure = ensemble::row_sums(problem.actuation());
  const double total = ensemble::dot(problem.nodes(), measure, NodalVector(measure.size(), 1));
  const auto share_at = [&](double value) {
    NodalVector is_there(control.size());
    for (Index i = 0; i < count(control); ++i) is_there[i] = control[i] == value ? 1 : 0;
    return total > 0 ? ensemble::dot(problem.nodes(), measure, is_there) / total : 0;
  };
  return {share_at(0), share_at(cost.lower), share_at(cost.upper)};
}

void add_statistics(const ScaledProblem& problem, Solution& solution) {
  const parallel::NodeMap& nodes = problem.nodes();
  const parallel::Communicator& groups = problem.grid().samples;
  const SampleValues& weights = problem.scenarios().weights;
  const Field<double>& y = solution.iterate.state;
  const NodalVector mean = ensemble::weighted_sum(groups, weights, y, nodes.owned());
  NodalVector spread =
      ensemble::sum_over_samples(groups, y.blocks(), nodes.owned(), [&](Index b, Index i) {
        return weights.block(b) * (y[b][i] - mean[i]) * (y[b][i] - mean[i]);
      });
  for (double& value : spread) value = std::sqrt(value);
  NodalVector adjoint =
      ensemble::weighted_sum(groups, weights, solution.iterate.adjoint, nodes.owned());
  for (double& value : adjoint) value *= problem.adjoint_unit();
  solution.state_mean = ensemble::with_ghosts(nodes, mean);
  solution.state_std = ensemble::with_ghosts(nodes, std::move(spread));
  solution.adjoint_mean = ensemble::with_ghosts(nodes, std::move(adjoint));
}

void describe(const ScaledProblem& problem, const Options& options, Solution& solution) {
  const parallel::PhaseTimer timer("statistics");
  NodalVector& control = solution.iterate.control;
  for (Index i = 0; i < count(control); ++i) {
    if (problem.control_measure()[i] == 0) control[i] = 0;
  }
  const SampleValues costs = problem.costs(solution.iterate.state);
  solution.costs = costs.to_vector();
  solution.objective =
      Risk(options.risk).value(problem.of_all_samples(costs), problem.all_weights()) +
      problem.control_cost(options.control, control);
  solution.control_norm = problem.control_norm(control);
  solution.shares = shares_of(problem, options.control, control);
  add_statistics(problem, solution);
}

}  // namespace

std::string rounding_notice(double residual, const std::string& errors) {
  return fmt::format(
      "rounding errors keep the residual at {:.1e}, above solver.tolerance. It counts as "
      "converged, "
      "since {}",
      residual, errors);
}

void check_options(const Options& options) { choose_method(options); }

Solution solve(fem::DiscreteProblem discrete, const Options& options, const Observer& observer,
               std::optional<Iterate> start) {
  const Method method = choose_method(options);
  const ScaledProblem problem(std::move(discrete), options);
  Run run(problem, options, observer, std::move(start));
  Ending ending = method(run);
  if (ending.is_stuck) ending = run.judge(std::move(ending));
  if (ending.status == Status::not_converged && run.solver().has_lacked_memory()) {
    ending.reason +=
        ". The solver had too little memory to adapt to this problem; more memory or more ranks "
        "may help";
  }
  Solution solution = run.release();
  for (const multigrid::Level& level : run.solver().needs().levels.list) {
    solution.level_nodes.push_back(level.nodes->total());
  }
  describe(problem, options, solution);
  if (ending.status == Status::converged && !std::isfinite(solution.objective)) {
    ending = {Status::not_converged, "the objective is too large for double precision"};
  }
  solution.status = ending.status;
  (ending.status == Status::converged ? solution.notice : solution.reason) =
      std::move(ending.reason);
  return solution;
}

}  // namespace tutti::optimize
