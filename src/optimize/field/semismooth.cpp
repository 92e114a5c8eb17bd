#include "optimize/field/semismooth.hpp"

#include "ensemble/halo.hpp"
#include "optimize/field/methods.hpp"
#include "optimize/root.hpp"

namespace tutti::optimize {
namespace {

/// The step that minimises the dual objective between two mean adjoints. Its derivative is that of
/// the Newton model, which vanishes at the full step, plus what the prox departs from its line.
double dual_step_length(const FieldProblem& problem, const std::vector<Prox::Line>& lines,
                        const NodalVector& from, const NodalVector& to, double state_curvature) {
  NodalVector dq = to;
  for (Index i = 0; i < count(dq); ++i) dq[i] -= from[i];
  const NodalVector weights = ensemble::multiply(problem.control.actuation(), dq);
  NodalVector change(weights.size());
  for (Index i = 0; i < count(change); ++i) change[i] = lines[i].slope * dq[i];
  const double curvature = state_curvature + ensemble::dot(problem.nodes(), weights, change);
  // With a consistent mass there is no dual objective, and the curvature need not be positive.
  if (curvature <= 0) return 1;

  const auto derivative = [&](double step) {
    for (Index i = 0; i < count(change); ++i) {
      const double q = from[i] + step * dq[i];
      const Prox::Line after = problem.prox(i).tangent(q);
      change[i] = (after.slope - lines[i].slope) * q + (after.intercept - lines[i].intercept);
    }
    return curvature * (step - 1) + ensemble::dot(problem.nodes(), weights, change);
  };
  return increasing_root(derivative, 0, 1, 12);
}

}  // namespace

// Secants make good use of rough solves, and need more steps anyway.
double SemismoothNewton::forcing() const { return task_.bookmark().uses_secants ? 0.2 : 0.05; }

auto SemismoothNewton::step(multigrid::Goal goal, Unknowns& x) -> Result {
  const FieldProblem& problem = task_.problem;
  std::optional<double>& uses_secants = task_.bookmark().uses_secants;
  const bool is_smooth = problem.control.is_smooth();
  const NodalVector q = problem.mean_adjoint(x);
  std::vector<Prox::Line> lines = tangents_at(problem, q);
  for (Index i = 0; uses_secants && i < count(q); ++i)
    lines[i] = problem.prox(i).secant(q[i], aim_[i]);
  model_.use_lines(lines);
  goal.is_newton_step = true;
  goal.target = [&, target = std::move(goal.target)](double residual) {
    const double wanted = target(residual);
    if (wanted < residual && !is_smooth) multigrid::copy(x, before_);
    return wanted;
  };
  const multigrid::Report report = task_.solve(model_, model_.right_hand_side(), x, goal);
  if (report.cycles == 0) return {0, report.outcome};
  if (is_smooth) return {1, report.outcome};

  ensemble::update_ghosts(problem.nodes(), x.state());
  const NodalVector reached = problem.mean_adjoint(x);
  const double length =
      dual_step_length(problem, lines, q, reached, model_.curvature(before_.state(), x.state()));
  if (!(length > 0)) {
    std::swap(x, before_);
    return {std::nan(""), report.outcome};
  }
  // A step that is cut short has met many kinks, and tangents would pass them a few at a time.
  if (length < 0.7) uses_secants = 1;
  for (Index i = 0; i < count(q); ++i) {
    const Prox prox = problem.prox(i);
    const double aim = lines[i](reached[i]);
    // β holds a control at zero, as a bound would.
    aim_[i] = std::clamp(prox.l1 > 0 && aim * prox(q[i]) < 0 ? 0 : aim, prox.lower, prox.upper);
  }
  shorten_step(before_, length, x);
  return {length, report.outcome};
}

Ending semismooth_newton(const Task& task, Point& point, Start start) {
  const FieldProblem& problem = task.problem;
  Journal& journal = task.journal;
  const double tolerance = task.options.tolerance;
  const double reference = task.reference();
  // States on their targets and zero adjoints satisfy the adjoint rows: they are dual feasible.
  if (start == Start::fresh)
    problem.costs.move_to_target(problem.equation.fixed(), point.x.state());
  QuadraticModel model(problem, problem.equation, point.x, RiskWeights(problem.weights.size()));
  SemismoothNewton method(task, model, problem.control_for(problem.mean_adjoint(point.x)));

  StallWatch watch;
  std::optional<Ending> ending;
  double last_length = 0;
  // A step begins by measuring the residual, which completes the record of the step before.
  const auto target = [&](double norm) {
    journal.residual = norm / reference;
    if (last_length > 0) journal.record_newton_step(last_length);
    if (journal.residual <= tolerance) {
      ending = Ending{};
    } else if (watch.has_stalled(journal.residual, last_length)) {
      ending = Ending::of(multigrid::Outcome::stalled);
    } else {
      ending = task.interruption(point, last_length > 0);
    }
    if (ending) return norm;
    // Accuracy pays only once the steps are full, and the active set is settling.
    const bool is_settling = last_length >= 0.99 && !task.bookmark().uses_secants;
    const double reduction =
        std::min(method.forcing(), is_settling ? std::sqrt(journal.residual) : 1);
    return std::max(norm * reduction, tolerance * reference / 2);
  };
  while (!ending) {
    const auto [length, outcome] = method.step({.target = target}, point.x);
    last_length = length;
    if (!ending && (length == 0 || outcome == multigrid::Outcome::diverged)) {
      ending = Ending::of(multigrid::Outcome::diverged);
    } else if (std::isnan(length)) {
      ending = Ending::failed_line_search();
    }
  }
  point.control = problem.control_for(problem.mean_adjoint(point.x));
  return *ending;
}

}  // namespace tutti::optimize
