#include "ensemble/loops.hpp"
#include "optimize/paper/algorithms.hpp"

namespace tutti::optimize::paper {
namespace {

/// Line 1: the states and adjoints of the first control.
void solve_states_and_adjoints(const Task& task, Point& point) {
  const FieldProblem& problem = task.problem;
  task.solve_states(point, exact_goal(task.options));
  Field<double> gradients = problem.costs.expansion(point.x.state()).gradient(point.x.state());
  ensemble::for_each_row(gradients.blocks(), gradients.rows(), [&](Index b, Index i) {
    if (problem.equation.fixed()[i]) gradients[b][i] = 0;
  });
  // Aⱼ is symmetric, so an adjoint is the state of another source.
  Unknowns adjoints(point.x.blocks(), problem.nodes().size());
  task.journal.solve(
      task.solver.of(problem.equation), nullptr,
      {{SampleValues(problem.weights.size(), -1 / problem.cost_unit), {}, &gradients}}, adjoints,
      exact_goal(task.options));
  point.x.adjoint() = std::move(adjoints.state());
}

/// F = u - prox(q) at  (u, q) + length (du, dq).
struct Defect {
  NodalVector operator()(double length) const {
    NodalVector f(u.size());
    for (Index i = 0; i < count(f); ++i)
      f[i] = u[i] + length * du[i] - problem.prox(i)(q[i] + length * dq[i]);
    return f;
  }
  const FieldProblem& problem;
  const NodalVector& u;
  NodalVector q;
  NodalVector du = NodalVector(u.size());
  NodalVector dq = NodalVector(u.size());
};

/// Lines 4 to 9. Returns the length of the step, or zero if none is good enough.
double newton_step(const Task& task, Point& point) {
  const FieldProblem& problem = task.problem;
  QuadraticModel model(problem, problem.equation, point.x, RiskWeights(problem.weights.size()));
  Defect defect{problem, point.control, problem.mean_adjoint(point.x)};
  model.use_lines_with_control(tangents_at(problem, defect.q));
  multigrid::RightHandSide b{.control = ensemble::multiply(problem.control.actuation(), defect(0))};
  for (double& value : b.control) value = -value;
  Unknowns step(point.x.blocks(), problem.nodes().size());
  task.solve(model, b, step, exact_goal(task.options));
  defect.du = ensemble::with_ghosts(problem.nodes(), step.control);
  defect.dq = problem.mean_adjoint(step);

  const auto merit = [&](double length) { return problem.control.norm(defect(length)); };
  const double before = merit(0);
  double length = 1;
  while (!(merit(length) < (1 - sufficient_decrease * length) * before)) {
    length *= backtracking;
    if (length < shortest_step) return 0;
  }
  for (Index i = 0; i < count(point.control); ++i) point.control[i] += length * defect.du[i];
  ensemble::for_each_row(step.blocks(), problem.nodes().owned(), [&](Index block, Index i) {
    for (int f = 0; f < 2; ++f) point.x.fields[f][block][i] += length * step.fields[f][block][i];
  });
  return length;
}

Ending solve_stage(const Task& task, Point& point) {
  const RiskWeights mean(task.problem.weights.size());
  StallWatch watch;
  for (double length = 0;;) {
    const double residual = task.measure(point.x, mean);
    if (length > 0)
      task.journal.record_newton_step(length,
                                      task.options.continuation ? task.problem.control.l2() : 0);
    if (residual <= task.options.tolerance) return {};
    if (watch.has_stalled(residual, length)) return Ending::of(multigrid::Outcome::stalled);
    if (const auto ending = task.interruption(point, length > 0)) return *ending;
    length = newton_step(task, point);
    if (length == 0) return task.interruption(point, false).value_or(Ending::failed_line_search());
  }
}

}  // namespace

multigrid::Goal exact_goal(const Options& options) {
  const double reduction = std::clamp(options.tolerance / 100, 1e-13, 1e-11);
  return {.target = [reduction](double initial) { return reduction * initial; }};
}

std::vector<double> continuation_values(const Options& options, double first, double last) {
  std::vector<double> values;
  const auto decades = options.continuation ? std::lround(std::log10(first / last)) : 0;
  for (auto k = decades; k > 0; --k) values.push_back(last * std::pow(10, k));
  values.push_back(last);
  return values;
}

Ending semismooth_newton(const Task& task, Point& point, Start start) {
  const FieldProblem& problem = task.problem;
  const double last = problem.control.l2();
  if (start == Start::fresh) solve_states_and_adjoints(task, point);
  std::optional<double>& reached = task.bookmark().l2;
  Ending ending;
  for (const double l2 : continuation_values(task.options, 1e-2, last)) {
    if ((l2 > reached.value_or(l2) && l2 != last) || ending.status != Status::converged) continue;
    FieldProblem stage = problem;
    ControlCost cost = task.options.control;
    cost.l2 = reached.emplace(l2);
    stage.control = problem.control.with_cost(cost);
    ending = solve_stage({stage, task.options, task.journal, task.solver, task.should_stop}, point);
  }
  task.measure(point.x, RiskWeights(problem.weights.size()));
  if (ending.status == Status::converged)
    point.control = problem.control_for(problem.mean_adjoint(point.x));
  return ending;
}

}  // namespace tutti::optimize::paper
