#pragma once

#include "optimize/field/task.hpp"

namespace tutti::optimize {

/// Minimises a quadratic model plus the exact cost of the control, by Newton's method on the states
/// and adjoints with u = prox(E[p]). The length of a step minimises the dual objective.
class SemismoothNewton {
 public:
  /// `control` is the best guess of it. The first two arguments must outlive the method.
  SemismoothNewton(const Task& task, QuadraticModel& model, NodalVector control)
      : task_(task), model_(model), aim_(std::move(control)) {}

  struct Result {
    double length;  ///< Zero if no step was needed, and NaN if the search failed.
    multigrid::Outcome outcome;
  };
  /// The goal's target is told the model's residual at `x`. Collective.
  Result step(multigrid::Goal goal, Unknowns& x);
  /// What the linear solve of an early step may leave of its residual.
  double forcing() const;

 private:
  const Task& task_;
  QuadraticModel& model_;
  NodalVector aim_;  ///< The control for which the last step was aiming.
  Unknowns before_;
};

}  // namespace tutti::optimize
