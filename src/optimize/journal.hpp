#pragma once

#include <optional>
#include <string>

#include "multigrid/solver.hpp"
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

/// Counts the work of a solve, keeps it within its cycles, and tells of each step.
class Journal {
 public:
  Journal(int most_cycles, std::function<void(const Step&)> tell, Progress so_far = {})
      : progress(std::move(so_far)), most_cycles_(most_cycles), tell_(std::move(tell)) {}

  /// Solves a saddle-point system, or the state rows if there is no coupling. Collective.
  multigrid::Report solve(multigrid::Solver& solver, const multigrid::Coupling* coupling,
                          const multigrid::RightHandSide& b, multigrid::Vector<double>& x,
                          multigrid::Goal goal);
  int cycles_left() const { return most_cycles_ - progress.cycles; }

  /// Adds `residual` to the history.
  void record(double step_length = 1, double parameter = 0);
  void record_newton_step(double step_length, double parameter = 0);

  Progress progress;
  double residual = 1;  ///< The latest that was measured, relative to its reference.
  Effort effort;
  std::function<void(const std::string&)> warn;  ///< It is called at most once.

 private:
  int most_cycles_;
  Index excess_directions_ = 0;
  std::function<void(const Step&)> tell_;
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
