#include "optimize/field/task.hpp"

#include <fmt/core.h>

#include "tutti/errors.hpp"

namespace tutti::optimize {

void shorten_step(const Unknowns& from, double length, Unknowns& to) {
  const SampleValues lengths(to.blocks() * ensemble::lane_count, length);
  for (int f = 0; length != 1 && f < 2; ++f) shorten_step(from.fields[f], lengths, to.fields[f]);
}

void shorten_step(const NodalVector& from, double length, NodalVector& to) {
  for (Index i = 0; length != 1 && i < count(to); ++i) to[i] = from[i] + length * (to[i] - from[i]);
}

multigrid::Goal rough_goal(double norm) {
  return {.target = [norm](double) { return norm; }, .is_newton_step = true};
}

double Task::reference() const {
  if (bookmark().reference) return *bookmark().reference;
  Unknowns guess = problem.guess();
  QuadraticModel model(problem, problem.equation.linearised(guess.state()), guess,
                       RiskWeights(problem.weights.size()));
  model.use_lines(tangents_at(problem, NodalVector(problem.nodes().size())));
  const double norm =
      solver.of(model.tangent()).residual(model.coupling(), model.right_hand_side(), guess);
  return bookmark().reference.emplace(problem.reference(norm));
}

double Task::scale(const RiskWeights& weights) const {
  const double squares = ensemble::dot(problem.grid().samples, weights.slopes, weights.slopes);
  return reference() *
         std::max(1.0, std::sqrt(squares / static_cast<double>(problem.samples_in_all)));
}

double Task::measure(const Equation& tangent, Unknowns& x, const RiskWeights& weights) const {
  const double unit = scale(weights);
  QuadraticModel model(problem, tangent, x, weights);
  model.use_lines(tangents_at(problem, problem.mean_adjoint(x)));
  return journal.residual =
             solver.of(tangent).residual(model.coupling(), model.right_hand_side(), x) / unit;
}

Risk Task::risk_at(const SampleValues& costs, const NodalVector& control) const {
  const Risk risk(options.risk);
  if (!risk.lacks_width()) return risk;
  return risk.completed(problem.of_all_samples(costs), problem.all_weights,
                        problem.control.cost(control));
}

std::string Task::try_states(Point& point, const multigrid::Goal& goal) const {
  const auto solve_linear = [&](const Equation& linear, Unknowns& x,
                                const multigrid::Goal& its_goal) {
    return journal.solve(solver.of(linear), nullptr, {linear.source()}, x, its_goal);
  };
  return optimize::solve_states(problem.control.drive(problem.equation, point.control),
                                solve_linear, goal, point.x)
      .fault;
}

void Task::solve_states(Point& point, const multigrid::Goal& goal) const {
  if (const std::string fault = try_states(point, goal); !fault.empty()) throw InputError(fault);
}

std::optional<Ending> Task::interruption(Point& point, bool has_moved) const {
  if (journal.cycles_left() <= 0) return Ending::of(multigrid::Outcome::out_of_cycles);
  if (has_moved && should_stop && should_stop(point))
    return Ending::of(multigrid::Outcome::stopped);
  return {};
}

Ending Task::judge(Point& point, Ending stuck) const {
  Unknowns& x = point.x;
  const SampleValues costs = problem.costs(x.state());
  const RiskWeights g = weights(risk_at(costs, point.control), costs);
  // A narrow bend turns the rounding of a cost into a far larger error of its weight.
  double amplification = 1;
  for (Index j = 0; j < costs.size(); ++j)
    amplification = std::max(amplification, g.curvatures[j] * costs[j]);
  QuadraticModel model(problem, problem.equation.linearised(x.state()), x, g);
  model.add_risk_curvature(x.state(), QuadraticModel::Threshold::eliminated);
  model.use_lines(tangents_at(problem, problem.mean_adjoint(x)));
  const multigrid::Accuracy accuracy = solver.of(model.tangent())
                                           .accuracy(model.coupling(), model.right_hand_side(), x,
                                                     problem.grid().samples.max(amplification));
  journal.progress.cycles += accuracy.cycles;
  if (!accuracy.is_at_rounding_level) return stuck;
  if (accuracy.is_enough()) {
    return {Status::converged,
            rounding_notice(
                journal.residual,
                fmt::format("the control is good to about {:.0e}, and single states to {:.0e}",
                            accuracy.error.answer, accuracy.error.states))};
  }
  return {Status::not_converged,
          fmt::format("the problem is too near to singular for double precision: rounding errors "
                      "leave the answer uncertain by {:.0e}. Check that a Dirichlet, Robin or "
                      "reaction term holds every part, or raise objective.l2",
                      std::min(accuracy.error.answer, 1.0))};
}

}  // namespace tutti::optimize
