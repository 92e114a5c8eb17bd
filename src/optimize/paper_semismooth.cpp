#include "ensemble/halo.hpp"
#include "ensemble/loops.hpp"
#include "optimize/methods.hpp"
#include "optimize/paper_line_search.hpp"

namespace tutti::optimize {
namespace {

multigrid::Goal linear_goal(const Options& options) {
  const double reduction = std::clamp(options.tolerance / 100, 1e-13, 1e-11);
  return {.target = [reduction](double initial) { return reduction * initial; }};
}

/// Line 1: the states and adjoints of the first control.
void solve_states_and_adjoints(Run& run) {
  const ScaledProblem& problem = run.problem();
  const Scenarios& scenarios = problem.scenarios();
  solve_states(run);
  ensemble::update_ghosts(problem.nodes(), run.x.state());
  const Field<double> gradients = problem.cost_gradients(scenarios, run.x.state());
  // Aⱼ is symmetric, so an adjoint is the state of another source.
  Unknowns adjoints(run.x.blocks(), problem.nodes().size());
  run.solve(run.solver(), nullptr, {{SampleValues(scenarios.size(), -1), {}, &gradients}}, adjoints,
            linear_goal(run.options()));
  run.x.adjoint() = std::move(adjoints.state());
}

/// F = u - prox(q) at  (u, q) + length (du, dq).
struct Defect {
  NodalVector operator()(double length) const {
    NodalVector f(u.size());
    for (Index i = 0; i < count(f); ++i) f[i] = u[i] + length * du[i] - prox(q[i] + length * dq[i]);
    return f;
  }
  const Prox& prox;
  const NodalVector& u;
  NodalVector q;
  NodalVector du = NodalVector(u.size());
  NodalVector dq = NodalVector(u.size());
};

/// Lines 4 to 9. Returns the length of the step, or zero if none is good enough.
double newton_step(Run& run, const Prox& prox) {
  const ScaledProblem& problem = run.problem();
  QuadraticModel model(problem, problem.scenarios(), RiskWeights(problem.scenarios().size()));
  Defect defect{prox, run.control, model.mean_adjoint(run.x)};
  model.linearise_with_control(prox, defect.q);
  multigrid::RightHandSide b{.control = ensemble::multiply(problem.actuation(), defect(0))};
  for (double& value : b.control) value = -value;
  Unknowns step(run.x.blocks(), problem.nodes().size());
  run.solve(run.solver(), model.coupling(), b, step, linear_goal(run.options()));
  defect.du = ensemble::with_ghosts(problem.nodes(), step.control);
  defect.dq = model.mean_adjoint(step);

  const auto merit = [&](double length) { return problem.control_norm(defect(length)); };
  const double before = merit(0);
  double length = 1;
  while (!(merit(length) < (1 - sufficient_decrease * length) * before)) {
    length *= backtracking;
    if (length < shortest_step) return 0;
  }
  for (Index i = 0; i < count(run.control); ++i) run.control[i] += length * defect.du[i];
  ensemble::for_each_row(step.blocks(), problem.nodes().owned(), [&](Index block, Index i) {
    for (int f = 0; f < 2; ++f) run.x.fields[f][block][i] += length * step.fields[f][block][i];
  });
  return length;
}

Ending solve_for(Run& run, const ControlCost& cost) {
  const Prox prox = run.problem().prox(cost);
  const RiskWeights mean(run.problem().scenarios().size());
  StallWatch watch;
  for (double length = 0;;) {
    run.measure(prox, mean);
    if (length > 0) run.record_newton_step(length, run.options().continuation ? cost.l2 : 0);
    if (run.residual <= run.options().tolerance) return {};
    if (const auto ending = run.setback()) return *ending;
    if (watch.has_stalled(run.residual, length)) return Ending::of(multigrid::Outcome::stalled);
    if (length > 0 && run.should_stop()) return Ending::of(multigrid::Outcome::stopped);
    length = newton_step(run, prox);
    if (length == 0) return Ending::failed_line_search();
  }
}

}  // namespace

void solve_states(Run& run) {
  const ScaledProblem& problem = run.problem();
  run.reference();
  run.solve(run.solver(), nullptr, {problem.state_source(problem.scenarios(), run.control)}, run.x,
            linear_goal(run.options()));
}

std::vector<double> continuation_values(const Options& options, double first, double last) {
  std::vector<double> values;
  const auto decades = options.continuation ? std::lround(std::log10(first / last)) : 0;
  for (auto k = decades; k > 0; --k) values.push_back(last * std::pow(10, k));
  values.push_back(last);
  return values;
}

Ending paper_semismooth_newton(Run& run) {
  const ScaledProblem& problem = run.problem();
  const ControlCost& final_cost = run.options().control;
  if (!run.is_resumed()) solve_states_and_adjoints(run);
  const std::vector<double> penalties = continuation_values(run.options(), 1e-2, final_cost.l2);
  double& reached = run.scalar("l2", penalties.front());
  Ending ending;
  for (const double l2 : penalties) {
    if ((l2 > reached && l2 != final_cost.l2) || ending.status != Status::converged) continue;
    ControlCost cost = final_cost;
    cost.l2 = reached = l2;
    ending = solve_for(run, cost);
  }
  const Prox prox = problem.prox(final_cost);
  run.measure(prox, RiskWeights(problem.scenarios().size()));
  if (ending.status == Status::converged) run.control = control_for(prox, run.mean_adjoint());
  return ending;
}

}  // namespace tutti::optimize
