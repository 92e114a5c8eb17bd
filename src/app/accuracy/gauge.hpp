#pragma once

#include <span>

#include "app/discretisation.hpp"
#include "optimize/problem/control.hpp"

namespace tutti::app {

using ensemble::NodalVector;

/// Measures controls: fields at the owned nodes of one mesh, or the values of actuators. All
/// functions are collective.
class Gauge {
 public:
  /// The problem must outlive it.
  Gauge(const io::Problem& problem, const Discretisation& discrete);

  /// prox(q). Actuators stand for themselves.
  NodalVector control_for(NodalVector q) const { return control_->for_adjoint(std::move(q)); }
  /// ‖u - v‖ / ‖v‖, in L² or Euclidean. It is zero if they are equal.
  double distance(const NodalVector& u, const NodalVector& v) const;
  optimize::ControlShares shares(const NodalVector& u) const { return control_->shares(u); }

 private:
  double norm(const NodalVector& u) const { return control_->norm(control_->with_ghosts(u)); }

  parallel::Communicator groups_;
  std::unique_ptr<optimize::Control> control_;
};

// By how much a doubling of the samples divides the square of the error. Sobol points reach 4 on a
// mean of few variables.
inline constexpr double monte_carlo_gain = 2;
inline constexpr double sobol_gain = 2.5;

/// The error that is left, from the changes that each doubling of the samples has made, if each
/// divides its square by `gain`. A change may be small by chance, so the last few are pooled.
double error_after(std::span<const double> changes, double gain = monte_carlo_gain);

}  // namespace tutti::app
