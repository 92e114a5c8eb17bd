#pragma once

#include "multigrid/levels/hierarchy.hpp"
#include "optimize/problem/cost.hpp"

namespace tutti::optimize {

/// The equation and the cost of some samples, whatever the control. All functions are collective.
struct SampledProblem {
  /// Takes what it needs out of `discrete`. Throws InputError if a nonlinear term is at fault.
  explicit SampledProblem(fem::DiscreteProblem& discrete);

  const parallel::NodeMap& nodes() const { return equation.nodes(); }
  const parallel::Grid& grid() const { return nodes().grid(); }

  /// The first guess: zero adjoints, and states that are `base_level` at the free nodes.
  Unknowns guess() const;
  /// The norm against which a residual is measured, given that of the guess. It stays well above
  /// what rounding the constant leaves.
  double reference(double residual_of_guess) const;

  std::shared_ptr<const multigrid::Hierarchy> make_hierarchy(
      std::vector<multigrid::Prolongator> prolongators, multigrid::HierarchyOptions options) const;

  SampleValues weights;
  Equation equation;
  Costs costs;
  Cost::Pull pull;
  /// The mean Dirichlet value, or without any the mean target, so that it does not matter where the
  /// scale of a temperature or a pressure begins.
  double base_level;
};

/// The readings of a problem's sensors, and then of its limits.
std::vector<ensemble::SparseVector> readings_of(const fem::DiscreteProblem& discrete);

}  // namespace tutti::optimize
