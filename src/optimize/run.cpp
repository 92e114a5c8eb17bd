#include "optimize/run.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "ensemble/loops.hpp"

namespace tutti::optimize {

using multigrid::Outcome;

Ending Ending::of(Outcome outcome) {
  switch (outcome) {
    case Outcome::converged:
      return {};
    case Outcome::stopped:
      return {Status::interrupted};
    case Outcome::out_of_cycles:
      return {Status::not_converged, "it has used all of solver.max_iterations"};
    case Outcome::stalled:
      return {Status::not_converged, "the residual has stopped falling", true};
    case Outcome::diverged:
      break;
  }
  return {Status::not_converged, "the multigrid iteration diverged"};
}

Ending Ending::failed_line_search() {
  return {Status::not_converged, "the line search found no better point than the one kept", true};
}

Run::Run(const ScaledProblem& problem, const Options& options, const Observer& observer,
         std::optional<Iterate> start)
    : problem_(problem),
      options_(options),
      observer_(observer),
      resumed_(start.has_value()),
      solver_(problem.hierarchy(), problem.scenarios().stiffness, problem.scenarios().size(),
              options.linear) {
  if (!start) {
    problem.set_to_guess(ScaledProblem::Guess::constant, x);
    control.assign(problem.nodes().size(), problem.prox(options.control)(0));
    return;
  }
  iterate_ = std::move(*start);
  swap_with_iterate();
  control = ensemble::with_ghosts(problem.nodes(), std::move(control));
  const SampleValues is_sample(problem.scenarios().size(), 1);
  ensemble::for_each_row(x.blocks(), problem.nodes().owned(), [&](Index b, Index i) {
    for (Field<double>& field : x.fields) field[b][i] *= is_sample.block(b);
  });
}

double Run::reference(std::optional<double> known) {
  if (iterate_.scalars.contains("reference")) return iterate_.scalars["reference"];
  if (!known) {
    QuadraticModel model(problem_, problem_.scenarios(), RiskWeights(problem_.scenarios().size()));
    model.linearise(problem_.prox(options_.control), NodalVector(problem_.nodes().size()));
    Unknowns guess;
    if (resumed_) problem_.set_to_guess(ScaledProblem::Guess::constant, guess);
    known = solver_.residual(model.coupling(), model.right_hand_side(), resumed_ ? guess : x);
  }
  return scalar("reference", problem_.reference(*known));
}

double Run::scale(const RiskWeights& risk) {
  const parallel::Communicator& groups = problem_.grid().samples;
  const double samples = groups.sum(static_cast<double>(risk.slopes.size()));
  const double typical_slope = std::sqrt(ensemble::dot(groups, risk.slopes, risk.slopes) / samples);
  return reference() * std::max(1.0, typical_slope);
}

double Run::measure(const Prox& prox, const RiskWeights& risk) {
  const double unit = scale(risk);
  QuadraticModel model(problem_, problem_.scenarios(), risk);
  model.linearise(prox, model.mean_adjoint(x));
  return residual = solver_.residual(model.coupling(), model.right_hand_side(), x) / unit;
}

double Run::threshold(const Risk& risk, const SampleValues& costs) const {
  return risk.threshold(problem_.of_all_samples(costs), problem_.all_weights());
}

multigrid::Report Run::solve(multigrid::Solver& solver, const multigrid::Coupling* coupling,
                             const multigrid::RightHandSide& b, Unknowns& unknowns,
                             multigrid::Goal goal) {
  const int left = options_.max_iterations - iterate_.cycles;
  const int before = iterate_.cycles;
  goal.max_cycles = goal.max_cycles > 0 ? std::min(goal.max_cycles, left) : left;
  goal.progress = [this, progress = std::move(goal.progress)](double norm) {
    ++iterate_.cycles;
    if (progress) progress(norm);
  };
  const multigrid::Report report = solver.solve(coupling, b, unknowns, goal);
  iterate_.cycles = before + report.cycles;
  last_outcome_ = report.outcome;
  if (coupling != nullptr && report.cycles > 0) {
    ++linear_solves_;
    linear_solve_cycles_ += report.cycles;
  }
  return report;
}

std::optional<Ending> Run::setback() const {
  if (last_outcome_ == Outcome::diverged) return Ending::of(Outcome::diverged);
  if (iterate_.cycles >= options_.max_iterations) return Ending::of(Outcome::out_of_cycles);
  return {};
}

Ending Run::judge(Ending stuck) {
  const SampleValues costs = problem_.costs(x.state());
  QuadraticModel model(problem_, problem_.scenarios(), risk_weights(Risk(options_.risk), costs));
  model.add_risk_curvature(x.state(), QuadraticModel::Threshold::eliminated);
  model.linearise(problem_.prox(options_.control), model.mean_adjoint(x));
  const multigrid::Accuracy accuracy =
      solver_.accuracy(model.coupling(), model.right_hand_side(), x);
  iterate_.cycles += accuracy.cycles;
  if (!accuracy.is_at_rounding_level) return stuck;
  if (accuracy.is_enough()) {
    return {Status::converged,
            rounding_notice(
                residual,
                fmt::format("the control is good to about {:.0e}, and single states to {:.0e}",
                            accuracy.error.answer, accuracy.error.states))};
  }
  return {Status::not_converged,
          fmt::format("the problem is too near to singular for double precision: rounding errors "
                      "leave the answer uncertain by {:.0e}. Check that a Dirichlet, Robin or "
                      "reaction term holds every part, or raise objective.l2",
                      std::min(accuracy.error.answer, 1.0))};
}

void Run::record(double step_length, double parameter) {
  iterate_.history.push_back(
      {iterate_.newton_iterations, iterate_.cycles, residual, step_length, parameter});
  if (observer_.progress) observer_.progress(iterate_.history.back());
}

void Run::record_newton_step(double step_length, double parameter) {
  ++iterate_.newton_iterations;
  record(step_length, parameter);
}

void Run::count_on_from(const Iterate& other) {
  iterate_.cycles = other.cycles;
  iterate_.newton_iterations = other.newton_iterations;
  iterate_.history = other.history;
  for (const auto& [name, value] : other.scalars) {
    if (name != "reference") iterate_.scalars[name] = value;
  }
}

void Run::swap_with_iterate() {
  std::swap(iterate_.state, x.state());
  std::swap(iterate_.adjoint, x.adjoint());
  std::swap(iterate_.control, control);
}

bool Run::should_stop() {
  if (!observer_.should_stop) return false;
  swap_with_iterate();
  const bool stop = observer_.should_stop(iterate_);
  swap_with_iterate();
  return stop;
}

double& Run::scalar(const std::string& name, double initial) {
  return iterate_.scalars.try_emplace(name, initial).first->second;
}

Solution Run::release() {
  swap_with_iterate();
  Solution solution;
  solution.iterate = std::move(iterate_);
  solution.residual = residual;
  solution.linear_solves = linear_solves_;
  solution.linear_solve_cycles = linear_solve_cycles_;
  solution.outer_iterations = outer_iterations;
  return solution;
}

}  // namespace tutti::optimize
