#include "optimize/journal.hpp"

#include <algorithm>
#include <utility>

namespace tutti::optimize {
namespace {

/// Those that the coarsest level has needed for the control, beyond what any hard medium may.
Index excess_directions(const multigrid::Solver& solver) {
  constexpr Index ordinary = 200;
  return std::max(0, solver.control_directions() - ordinary);
}
constexpr Index tolerable_excess = 700;

}  // namespace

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

multigrid::Report Journal::solve(multigrid::Solver& solver, const multigrid::Coupling* coupling,
                                 const multigrid::RightHandSide& b, multigrid::Vector<double>& x,
                                 multigrid::Goal goal) {
  const int before = progress.cycles;
  goal.max_cycles = goal.max_cycles > 0 ? std::min(goal.max_cycles, cycles_left()) : cycles_left();
  goal.progress = [&, tell = std::move(goal.progress)](double norm) {
    ++progress.cycles;
    if (warn && excess_directions_ + excess_directions(solver) > tolerable_excess) {
      std::exchange(warn, nullptr)(
          "the control is very cheap for this medium, and the coarsest level needs hundreds of "
          "steps to find it; the solve may be slow, and a larger objective.l2 would be quicker");
    }
    if (tell) tell(norm);
  };
  const multigrid::Report report = solver.solve(coupling, b, x, goal);
  progress.cycles = before + report.cycles;
  if (report.cycles > 0) excess_directions_ += excess_directions(solver);
  if (coupling != nullptr && report.cycles > 0) {
    ++effort.systems;
    effort.system_cycles += report.cycles;
  }
  return report;
}

void Journal::record(double step_length, double parameter) {
  progress.history.push_back(
      {progress.newton_iterations, progress.cycles, residual, step_length, parameter});
  if (tell_) tell_(progress.history.back());
}

void Journal::record_newton_step(double step_length, double parameter) {
  ++progress.newton_iterations;
  record(step_length, parameter);
}

}  // namespace tutti::optimize
