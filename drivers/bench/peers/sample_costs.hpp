#pragma once

#include <span>

#include "bench/peers/free_node_system.hpp"
#include "bench/peers/sample_solvers.hpp"

namespace tutti::bench {

/// How much a sample counts in the risk near a control.
struct RiskShare {
  double slope = 0;      ///< ζⱼ g'ⱼ.
  double curvature = 0;  ///< ζⱼ g''ⱼ.
  Vector gradient = {};  ///< Of Qⱼ, where there is curvature.
};

/// The costs Qⱼ(u) of this rank's samples, with exact derivatives in the inner product of the
/// control's mass. Only the construction communicates.
class SampleCosts {
 public:
  virtual ~SampleCosts() = default;

  virtual const FreeNodeSystem& system() const = 0;

  /// A cost is not a number if its state was not found.
  virtual Vector values(const Vector& u) = 0;
  /// Σ slopeⱼ ∇Qⱼ at the control of the last `values`. It fills in the shares' gradients.
  virtual Vector gradient(std::span<RiskShare> shares) = 0;
  /// Σ slopeⱼ ∇²Qⱼ direction, at the control of the last `gradient`.
  virtual Vector hessian_times(std::span<const RiskShare> shares, const Vector& direction) = 0;

  /// For solvers that iterate.
  virtual void set_solve_tolerance(double /*tolerance*/) {}
  /// The linear solves so far.
  virtual GlobalIndex solves() const = 0;
};

/// By the adjoint method: each value, gradient and product with the Hessian solves the PDE. None
/// does so for a sample that does not count. A nonlinear equation needs direct solvers.
std::unique_ptr<SampleCosts> adjoint_costs(const app::Discretisation& discrete,
                                           std::unique_ptr<SampleSolvers> solvers);

/// For K actuators, a linear equation and direct solvers: K + 1 solves turn each cost into a small
/// quadratic, and no factor is kept.
std::unique_ptr<SampleCosts> condensed_costs(const app::Discretisation& discrete,
                                             std::unique_ptr<SampleSolvers> solvers);

}  // namespace tutti::bench
