#pragma once

#include "optimize/problem/control.hpp"
#include "optimize/problem/prox.hpp"

namespace tutti::optimize {

/// A control with a value at each node. Its vectors have their ghosts, and functions that return a
/// number are collective.
class FieldControl final : public Control {
 public:
  /// Takes what it needs out of `discrete`.
  FieldControl(fem::DiscreteProblem& discrete, const Equation& equation, const ControlCost& cost);

  /// B in the units of the equation, with the rows of fixed nodes empty.
  const SharedMatrix& actuation() const { return *actuation_; }
  /// The row sums of B: positive just where there is a control.
  const NodalVector& measure() const { return measure_; }
  NodalVector with_ghosts(NodalVector owned) const override {
    return ensemble::with_ghosts(*nodes_, std::move(owned));
  }
  Equation drive(const Equation& equation, const NodalVector& u) const override {
    return equation.loaded({ensemble::multiply(actuation(), u), {}});
  }

  double l2() const { return cost_.l2; }
  /// Whether there are neither bounds nor β.
  bool is_smooth() const;
  /// At a node, for adjoints in the given unit.
  Prox prox(Index node, double unit) const {
    return {cost_.l2 / unit, cost_.l1 / unit, lower_ ? (*lower_)[node] : cost_.lower,
            upper_ ? (*upper_)[node] : cost_.upper};
  }
  NodalVector for_adjoint(NodalVector q) const override;

  /// uᵀBv, (uᵀBu)^½, and  ν/2 uᵀBu + β Σ mᵢ|uᵢ|.
  double product(const NodalVector& u, const NodalVector& v) const;
  double norm(const NodalVector& u) const override { return std::sqrt(product(u, u)); }
  double cost(const NodalVector& u) const override;
  ControlShares shares(const NodalVector& u) const override;
  bool breaks_bounds(const NodalVector& u) const override;
  bool leaves_region(const NodalVector& u) const override;

  FieldControl with_cost(const ControlCost& cost) const;
  /// One that gives the same states if the equation is `gain` times stiffer.
  FieldControl strengthened(double gain) const;
  /// With a lumped mass, which keeps the coarse problem convex. Collective.
  FieldControl coarsened(const multigrid::Galerkin& galerkin, double equation_unit) const;

 private:
  std::shared_ptr<const parallel::NodeMap> nodes_;
  ControlCost cost_;
  std::shared_ptr<const SharedMatrix> mass_;
  std::shared_ptr<const SharedMatrix> actuation_;
  NodalVector measure_;
  std::optional<NodalVector> lower_;
  std::optional<NodalVector> upper_;
};

/// The matrix over `unit`, with the rows of fixed nodes empty.
SharedMatrix scaled_free_rows(SharedMatrix matrix, double unit, const std::vector<bool>& fixed);

}  // namespace tutti::optimize
