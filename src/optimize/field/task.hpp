#pragma once

#include "optimize/field/quadratic_model.hpp"
#include "optimize/journal.hpp"
#include "optimize/problem/states.hpp"

namespace tutti::optimize {

/// What a method improves.
struct Point {
  Unknowns x;
  NodalVector control;  ///< With its ghosts.
};

/// from + length (to - from), written to `to`.
void shorten_step(const Unknowns& from, double length, Unknowns& to);
void shorten_step(const NodalVector& from, double length, NodalVector& to);

/// A problem, and the means to solve it. All functions are collective.
struct Task {
  const FieldProblem& problem;
  const Options& options;
  Journal& journal;
  LinearSolver& solver;
  /// Offers a point for a checkpoint, and leaves it as it was. Says whether to stop.
  std::function<bool(Point&)> should_stop;

  Bookmark& bookmark() const { return journal.progress.bookmark; }

  /// The norm against which residuals are measured: that of the guess, for the mean. If the
  /// bookmark lacks it, it is found now.
  double reference() const;
  /// The reference, raised as much as a risk weights the adjoint rows.
  double scale(const RiskWeights& weights) const;
  /// Puts the true residual at `x`, relative to that scale, in the journal, and returns it.
  double measure(const Equation& tangent, Unknowns& x, const RiskWeights& weights) const;
  double measure(Unknowns& x, const RiskWeights& weights) const {
    return measure(problem.equation.linearised(x.state()), x, weights);
  }

  /// The risk that was asked for, with a width chosen at this point if it lacks one.
  Risk risk_at(const SampleValues& costs, const NodalVector& control) const;
  /// The weights of the samples at the optimal t.
  RiskWeights weights(const Risk& risk, const SampleValues& costs) const {
    return {risk, costs, risk.threshold(problem.of_all_samples(costs), problem.all_weights)};
  }

  multigrid::Report solve(const QuadraticModel& model, const multigrid::RightHandSide& b,
                          Unknowns& x, const multigrid::Goal& goal) const {
    return journal.solve(solver.of(model.tangent()), model.coupling(), b, x, goal);
  }
  /// Brings the states to those of the point's control. Returns what kept a nonlinear term from it.
  [[nodiscard]] std::string try_states(Point& point, const multigrid::Goal& goal) const;
  /// Likewise, but throws that as an InputError.
  void solve_states(Point& point, const multigrid::Goal& goal) const;

  /// Whether a method that has taken a step must end, for want of cycles or on request.
  std::optional<Ending> interruption(Point& point, bool has_moved) const;
  /// Tells a point that is as good as rounding allows from one that is stuck for another reason.
  Ending judge(Point& point, Ending stuck) const;
};

/// A goal of the given norm, which GMRES's own estimate may meet.
multigrid::Goal rough_goal(double norm);

}  // namespace tutti::optimize
