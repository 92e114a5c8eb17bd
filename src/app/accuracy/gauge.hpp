#pragma once

#include <span>

#include "app/discretisation.hpp"
#include "optimize/problem/field_control.hpp"

namespace tutti::app {

using ensemble::NodalVector;

/// Measures controls: fields at the owned nodes of one mesh, or the values of actuators. All
/// functions are collective.
class Gauge {
 public:
  Gauge(const io::Problem& problem, const Discretisation& discrete);

  /// prox(q). Actuators stand for themselves.
  NodalVector control_for(NodalVector q) const;
  /// ‖u - v‖ / ‖v‖, in L² or Euclidean. It is zero if they are equal.
  double distance(const NodalVector& u, const NodalVector& v) const;
  optimize::ControlShares shares(const NodalVector& u) const { return field_->shares(u); }

 private:
  double norm(const NodalVector& u) const;

  std::shared_ptr<const parallel::NodeMap> nodes_;
  std::optional<optimize::FieldControl> field_;
};

/// The error that is left, from the changes that each doubling of the samples has made, if each
/// divides its square by `gain`. A change may be small by chance, so the last few are pooled.
double error_after(std::span<const double> changes, double gain = 2);

}  // namespace tutti::app
