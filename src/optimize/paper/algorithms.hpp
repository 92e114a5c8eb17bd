#pragma once

// The paper's algorithms, as methods of the kind in field/methods.hpp.

#include "optimize/field/methods.hpp"

namespace tutti::optimize::paper {

/// Algorithm 2: semismooth Newton on the control, backtracking on its residual.
Ending semismooth_newton(const Task& task, Point& point, Start start);
/// Algorithm 3: Newton in t, with all other unknowns eliminated.
Ending nonlinear_elimination(const Task& task, Point& point, Start start);

// The constants of the backtracking in both.
inline constexpr double sufficient_decrease = 1e-4;  // σ
inline constexpr double backtracking = 0.5;          // ρ
inline constexpr double shortest_step = 1e-10;

/// That of the state solve with which both begin, and of the systems of Algorithm 2.
multigrid::Goal exact_goal(const Options& options);

/// The values that continuation passes through: `last` times powers of ten, from the one nearest to
/// `first`. Without continuation, only `last`.
std::vector<double> continuation_values(const Options& options, double first, double last);

}  // namespace tutti::optimize::paper
