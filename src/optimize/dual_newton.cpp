#include "ensemble/halo.hpp"
#include "optimize/methods.hpp"
#include "optimize/root.hpp"

namespace tutti::optimize {
namespace {

/// The step that minimises the dual objective between two mean adjoints. Its derivative is that of
/// the Newton model, which vanishes at the full step, plus what the prox departs from its tangent.
double dual_step_length(const ScaledProblem& problem, const Prox& prox, const NodalVector& from,
                        const NodalVector& to, double state_curvature) {
  NodalVector dq = to;
  for (Index i = 0; i < count(dq); ++i) dq[i] -= from[i];
  const NodalVector weights = ensemble::multiply(problem.actuation(), dq);
  NodalVector tangent(weights.size());
  for (Index i = 0; i < count(tangent); ++i) tangent[i] = prox.piece(from[i]).slope * dq[i];
  const double curvature = state_curvature + ensemble::dot(problem.nodes(), weights, tangent);
  // With a consistent mass there is no dual objective, and the curvature need not be positive.
  if (curvature <= 0) return 1;

  NodalVector departure(weights.size());
  const auto derivative = [&](double step) {
    for (Index i = 0; i < count(departure); ++i) {
      const double q = from[i] + step * dq[i];
      const Prox::Piece before = prox.piece(from[i]);
      const Prox::Piece after = prox.piece(q);
      departure[i] = (after.slope - before.slope) * q + (after.intercept - before.intercept);
    }
    return curvature * (step - 1) + ensemble::dot(problem.nodes(), weights, departure);
  };
  return increasing_root(derivative, 0, 1, 12);
}

}  // namespace

NodalVector control_for(const Prox& prox, NodalVector q) {
  for (double& value : q) value = prox(value);
  return q;
}

double dual_newton_step(Run& run, multigrid::Solver& solver, QuadraticModel& model,
                        const std::function<double(double)>& target, Unknowns& x,
                        Unknowns& before) {
  const ScaledProblem& problem = run.problem();
  const Prox prox = problem.prox(run.options().control);
  const NodalVector q = model.mean_adjoint(x);
  model.linearise(prox, q);
  const auto keep_start = [&](double residual) {
    const double goal = target(residual);
    if (goal < residual && !prox.is_linear()) multigrid::copy(x, before);
    return goal;
  };
  const multigrid::Report report = run.solve(solver, model.coupling(), model.right_hand_side(), x,
                                             {.target = keep_start, .trust_estimate = true});
  if (report.cycles == 0) return 0;
  if (prox.is_linear()) return 1;

  ensemble::update_ghosts(problem.nodes(), x.state());
  const double length = dual_step_length(problem, prox, q, model.mean_adjoint(x),
                                         model.curvature(before.state(), x.state()));
  if (!(length > 0)) {
    std::swap(x, before);
    return std::nan("");
  }
  for (int f = 0; f < 2; ++f) shorten_step(before.fields[f], length, x.fields[f]);
  return length;
}

Ending dual_newton(Run& run) {
  const ScaledProblem& problem = run.problem();
  const double tolerance = run.options().tolerance;
  const double reference = run.reference();
  // States on their targets and zero adjoints satisfy the adjoint rows: they are dual feasible.
  if (!run.is_resumed()) problem.set_to_guess(ScaledProblem::Guess::target, run.x);
  QuadraticModel model(problem, problem.scenarios(), RiskWeights(problem.scenarios().size()));
  Unknowns before;

  StallWatch watch;
  std::optional<Ending> ending;
  double last_length = 0;
  // A step begins by measuring the residual, which completes the record of the step before.
  const auto target = [&](double norm) {
    run.residual = norm / reference;
    if (last_length > 0) run.record_newton_step(last_length);
    if (run.residual <= tolerance) {
      ending = Ending{};
    } else if (watch.has_stalled(run.residual, last_length)) {
      ending = Ending::of(multigrid::Outcome::stalled);
    } else if (!(ending = run.setback()) && last_length > 0 && run.should_stop()) {
      ending = Ending::of(multigrid::Outcome::stopped);
    }
    if (ending) return norm;
    // Accuracy pays only once the steps are full, and the active set is settling.
    const double reduction =
        std::min(dual_forcing, last_length < 0.99 ? 1 : std::sqrt(run.residual));
    return std::max(norm * reduction, tolerance * reference / 2);
  };
  while (!ending) {
    last_length = dual_newton_step(run, run.solver(), model, target, run.x, before);
    if (std::isnan(last_length)) ending = Ending::failed_line_search();
    if (last_length == 0 && !ending) ending = Ending::of(multigrid::Outcome::diverged);
  }
  run.control = control_for(problem.prox(run.options().control), model.mean_adjoint(run.x));
  return *ending;
}

}  // namespace tutti::optimize
