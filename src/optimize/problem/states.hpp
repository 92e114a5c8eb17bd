#pragma once

// Solving the state equations, linear or not. All functions are collective.

#include <functional>
#include <string>

#include "multigrid/solver.hpp"
#include "optimize/problem/equation.hpp"

namespace tutti::optimize {

/// The multigrid solver of one linear equation after another, which carries over what it learns.
class LinearSolver {
 public:
  LinearSolver(std::shared_ptr<const multigrid::Hierarchy> hierarchy,
               const multigrid::SolverOptions& options)
      : hierarchy_(std::move(hierarchy)), options_(options) {}

  /// It lasts until this is asked for other matrices.
  multigrid::Solver& of(const Equation& equation);
  /// Null before the first use.
  const multigrid::Solver* latest() const { return solver_.get(); }

 private:
  std::shared_ptr<const multigrid::Hierarchy> hierarchy_;
  multigrid::SolverOptions options_;
  std::shared_ptr<const multigrid::Stiffness<double>> stiffness_;
  std::unique_ptr<multigrid::Solver> solver_;
};

/// Improves the states of a linear equation.
using LinearSolve =
    std::function<multigrid::Report(const Equation&, Unknowns&, const multigrid::Goal&)>;

struct StateReport : multigrid::Report {
  std::string fault = {};  ///< If a nonlinear term failed where the states had to go.
};

/// Improves the states of `x`, by Newton's method if the equation is nonlinear.
StateReport solve_states(const Equation& equation, const LinearSolve& solve,
                         const multigrid::Goal& goal, Unknowns& x);

struct Damping {
  std::string fault = {};   ///< If any step had to stop short of one.
  bool is_blocked = false;  ///< Whether one could not move at all.
};

/// Shortens each sample's Newton step, from `before` to `state`, until the equation's energy falls
/// along it and the nonlinear terms are sound. `tangent` is the linearisation that gave the step.
Damping damp(const Equation& equation, const Equation& tangent, Field<double>& before,
             Field<double>& state);

/// A constant near `level` at which the nonlinear terms are sound. Throws InputError if none is.
double sound_level(const Equation& equation, double level);

}  // namespace tutti::optimize
