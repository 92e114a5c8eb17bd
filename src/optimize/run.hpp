#pragma once

#include <optional>
#include <string>

#include "multigrid/solver.hpp"
#include "optimize/quadratic_model.hpp"
#include "optimize/solve.hpp"

namespace tutti::optimize {

/// How a method ended.
struct Ending {
  Status status = Status::converged;
  std::string reason = {};  ///< Why it did not converge, or a notice if it did.
  bool is_stuck = false;    ///< Whether the method can do no more, which may be due to rounding.

  static Ending of(multigrid::Outcome outcome);
  static Ending failed_line_search();
};

/// What every method works on, and the books that it keeps: the iterate, the cycles spent and the
/// history. Functions that touch the iterate are collective.
class Run {
 public:
  /// The first three arguments must outlive the run.
  Run(const ScaledProblem& problem, const Options& options, const Observer& observer,
      std::optional<Iterate> start);

  const ScaledProblem& problem() const { return problem_; }
  const Options& options() const { return options_; }
  const Observer& observer() const { return observer_; }
  bool is_resumed() const { return resumed_; }
  /// The solver for all samples.
  multigrid::Solver& solver() { return solver_; }

  /// The norm against which residuals are measured: that of the constant guess, for the mean.
  /// Pass it if it is known. A fresh run must ask for it before it changes `x`.
  double reference(std::optional<double> known = {});
  /// The reference, raised as much as a risk weights the adjoint rows.
  double scale(const RiskWeights& risk);
  /// The true residual of the optimality system at `x`, relative to that scale. It is kept as the
  /// run's residual.
  double measure(const Prox& prox, const RiskWeights& risk);
  /// The optimal t at these costs, and the weights of the samples with it.
  double threshold(const Risk& risk, const SampleValues& costs) const;
  RiskWeights risk_weights(const Risk& risk, const SampleValues& costs) const {
    return {risk, costs, threshold(risk, costs)};
  }
  /// E[p] at `x`, with its ghosts.
  NodalVector mean_adjoint() const { return problem_.mean_adjoint(problem_.scenarios(), x); }

  /// Solves a saddle-point system, or the state rows if there is no coupling, within the cycles
  /// that are left, and counts them.
  multigrid::Report solve(multigrid::Solver& solver, const multigrid::Coupling* coupling,
                          const multigrid::RightHandSide& b, Unknowns& unknowns,
                          multigrid::Goal goal);
  /// The ending that the last solve calls for, if it diverged or no cycles are left.
  std::optional<Ending> setback() const;

  /// Tells a run that is as good as rounding allows from one that is stuck for another reason.
  Ending judge(Ending stuck);

  /// Adds the run's residual to the history.
  void record(double step_length = 1, double parameter = 0);
  void record_newton_step(double step_length, double parameter = 0);
  /// Offers the iterate to the observer.
  bool should_stop();

  /// The counts and the history; the vectors are the run's own members.
  const Iterate& books() const { return iterate_; }
  /// Takes over the counts, the history and the method's scalars of a run on a related problem.
  void count_on_from(const Iterate& other);
  void add_cycles(int cycles) { iterate_.cycles += cycles; }

  /// A number that is kept with the iterate.
  double& scalar(const std::string& name, double initial);
  /// Moves the iterate and the counts into a solution.
  Solution release();

  Unknowns x;
  NodalVector control;  ///< With its ghosts.
  double residual = 1;
  int outer_iterations = 0;

 private:
  void swap_with_iterate();

  const ScaledProblem& problem_;
  const Options& options_;
  const Observer& observer_;
  bool resumed_;
  Iterate iterate_;
  multigrid::Solver solver_;
  multigrid::Outcome last_outcome_ = multigrid::Outcome::converged;
  int linear_solves_ = 0;
  int linear_solve_cycles_ = 0;
};

/// Notices when full Newton steps no longer lower the residual, as at the limit of precision.
class StallWatch {
 public:
  bool has_stalled(double residual, double step_length) {
    constexpr int patience = 8;
    // Far from the solution the residual may rise and fall while the objective improves.
    const bool is_idle = residual < 1e-4 && residual > 0.9 * best_ && step_length > 0.9;
    idle_steps_ = is_idle ? idle_steps_ + 1 : 0;
    best_ = std::min(best_, residual);
    return idle_steps_ >= patience;
  }

 private:
  double best_ = std::numeric_limits<double>::infinity();
  int idle_steps_ = 0;
};

}  // namespace tutti::optimize
