#pragma once

#include "optimize/problem/control.hpp"

namespace tutti::optimize {

/// Finds the best control. It may keep matrices and levels between solves, whose options may differ
/// in the control's cost and the risk. All functions are collective.
class ControlSolver {
 public:
  virtual ~ControlSolver() = default;

  /// Assembles what it keeps, which the first solve would otherwise do. Returns whether this call
  /// did so for all samples.
  virtual bool set_up(const Batches& /*batches*/) { return false; }
  /// Goes on from `start` if there is one. Throws InputError if the preset has no method for the
  /// problem, or if a nonlinear term fails at a state that it needs.
  virtual Solution solve(const Batches& batches, const Options& options, const Observer& observer,
                         std::optional<Iterate> start) = 0;
};

/// A kind of control. It has a value for each of `Options::actuators`, or else for each node, and
/// that alone decides how the values are stored and shown.
struct ControlKind {
  const char* name;
  bool (*is_stated)(const Options& options);
  /// Takes what it needs out of `discrete`. The options must outlive the result.
  std::unique_ptr<Control> (*control)(fem::DiscreteProblem& discrete, const Equation& equation,
                                      const Options& options);
  std::unique_ptr<ControlSolver> (*solver)();
};
const std::vector<ControlKind>& control_kinds();

/// The first kind that the options state.
const ControlKind& stated_kind(const Options& options);

}  // namespace tutti::optimize
