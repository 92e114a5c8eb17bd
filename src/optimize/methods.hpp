#pragma once

// The optimisation methods. Each improves the run's iterate, and leaves its true residual and its
// control there. All are collective.

#include "optimize/run.hpp"

namespace tutti::optimize {

/// The mean, without bounds or β: one linear system.
Ending linear_quadratic(Run& run);
/// The mean with bounds or β: semismooth Newton, with a line search on the dual objective.
Ending dual_newton(Run& run);
/// Any risk, with or without bounds and β: `RiskNewton`, on a coarse level first and then on the
/// samples that matter there.
Ending nested_risk_newton(Run& run);

/// The paper's Algorithm 2: semismooth Newton on the control, backtracking on its residual.
Ending paper_semismooth_newton(Run& run);
/// The paper's Algorithm 3: Newton in t, with all other unknowns eliminated.
Ending paper_nonlinear_elimination(Run& run);

/// prox(q) at each node.
NodalVector control_for(const Prox& prox, NodalVector q);

/// What the linear solve of an early step of `dual_newton` may leave of its residual.
inline constexpr double dual_forcing = 0.05;

/// One step of `dual_newton` for any quadratic model. `target` maps the model's residual at `x` to
/// the one that the linear solve should reach, and `before` is work space. Returns the length of
/// the step: zero if none was needed, and NaN if the search failed.
double dual_newton_step(Run& run, multigrid::Solver& solver, QuadraticModel& model,
                        const std::function<double(double)>& target, Unknowns& x, Unknowns& before);

/// Solves the states of the run's control, as the paper's algorithms do first.
void solve_states(Run& run);

/// The values that the paper's continuation passes through: `last` times powers of ten, from the
/// one nearest to `first`. Without continuation, only `last`.
std::vector<double> continuation_values(const Options& options, double first, double last);

}  // namespace tutti::optimize
