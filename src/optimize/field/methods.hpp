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

/// Moves to a rough risk-neutral control, which is cheap, and starts the risk's bend as wide as the
/// costs then spread. `working_set_newton` can resume from there.
void start_from_the_mean(const Task& task, Point& point);

}  // namespace tutti::optimize
