#pragma once

// The default methods for a field. Each improves a point, which at a fresh start is the problem's
// guess, and leaves its true residual in the journal. All are collective.

#include "optimize/field/task.hpp"

namespace tutti::optimize {

enum class Start {
  fresh,
  warm,  ///< From the solution of a problem nearby.
  resumed,
};
using Method = Ending (*)(const Task&, Point&, Start);

/// The mean of a quadratic cost, without bounds or β: one linear system.
Ending linear_quadratic(const Task& task, Point& point, Start start);
/// The same with bounds or β: `SemismoothNewton`.
Ending semismooth_newton(const Task& task, Point& point, Start start);
/// Anything else: `Newton`, on the samples that matter.
Ending working_set_newton(const Task& task, Point& point, Start start);

}  // namespace tutti::optimize
