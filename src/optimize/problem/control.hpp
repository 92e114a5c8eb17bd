#pragma once

#include "optimize/problem/equation.hpp"
#include "optimize/solve.hpp"

namespace tutti::optimize {

/// What the values of a control do and cost, in the user's units. All functions are collective.
class Control {
 public:
  virtual ~Control() = default;

  /// The other functions take values that have been through this.
  virtual NodalVector with_ghosts(NodalVector owned) const { return owned; }
  /// The equation with B u added to its load.
  virtual Equation drive(const Equation& equation, const NodalVector& u) const = 0;
  virtual double cost(const NodalVector& u) const = 0;
  virtual double norm(const NodalVector& u) const = 0;
  virtual bool breaks_bounds(const NodalVector& u) const = 0;

  // Only a field has more to say.
  virtual bool leaves_region(const NodalVector& /*u*/) const { return false; }
  virtual ControlShares shares(const NodalVector& /*u*/) const { return {}; }
  /// The best values for a mean adjoint. Values that are not nodal stand for themselves.
  virtual NodalVector for_adjoint(NodalVector q) const { return q; }
};

}  // namespace tutti::optimize
