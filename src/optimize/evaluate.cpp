#include "optimize/evaluate.hpp"

#include "multigrid/solver.hpp"
#include "optimize/scaled_problem.hpp"

namespace tutti::optimize {

Response respond(fem::DiscreteProblem batch, NodalVector control, const Options& options) {
  // Each sample is solved once, so the coarsest level's dense inverse must be cheap.
  constexpr int coarsest_nodes = 16;
  Options lean = options;
  lean.linear.hierarchy.coarsest_nodes =
      std::min(options.linear.hierarchy.coarsest_nodes, coarsest_nodes);
  const ScaledProblem problem(std::move(batch), lean);
  const Scenarios& scenarios = problem.scenarios();
  control = ensemble::with_ghosts(problem.nodes(), std::move(control));
  Unknowns x;
  problem.set_to_guess(ScaledProblem::Guess::constant, x);
  multigrid::Solver solver(problem.hierarchy(), scenarios.stiffness, scenarios.size(),
                           options.linear);
  const multigrid::RightHandSide b{problem.state_source(scenarios, control)};
  const multigrid::Report report = solver.solve(
      nullptr, b, x,
      {.target = [&](double initial) { return options.tolerance * problem.reference(initial); },
       .max_cycles = options.max_iterations});

  Response response;
  response.converged = report.outcome == multigrid::Outcome::converged;
  response.residual = report.residual / problem.reference(report.initial_residual);
  response.cycles = report.cycles;
  if (report.outcome == multigrid::Outcome::stalled) {
    const multigrid::Accuracy accuracy = solver.accuracy(nullptr, b, x);
    response.converged = accuracy.is_enough();
    response.rounding_error = accuracy.error.states;
    response.cycles += accuracy.cycles;
  }
  response.levels = count(solver.needs().levels.list);
  response.costs = problem.costs(x.state()).to_vector();
  response.state = std::move(x.state());
  response.control_cost = problem.control_cost(options.control, control);
  response.control_norm = problem.control_norm(control);
  return response;
}

}  // namespace tutti::optimize
