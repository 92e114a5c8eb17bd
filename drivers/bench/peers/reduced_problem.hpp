#pragma once

#include <optional>

#include "bench/peers/sample_costs.hpp"
#include "optimize/risk.hpp"

namespace tutti::bench {

/// The objective  R[Q(u)] + ν/2 uᵀBu + pricesᵀu  as a function of the control alone, with the
/// risk's threshold eliminated. Derivatives are exact, and are taken in the inner product of B,
/// which is the identity for actuators. Nothing is computed twice. The samples are spread over
/// ranks and threads, so functions that take a control are collective.
class ReducedProblem {
 public:
  ReducedProblem(const app::Discretisation& discrete, const optimize::Options& options,
                 std::unique_ptr<SampleCosts> sample_costs);

  const std::vector<Index>& control_positions() const { return system().control_positions; }
  const SparseMatrix& control_mass() const { return system().control_mass; }
  Index actuators() const { return count(prices_); }
  double l2() const { return l2_; }
  const Vector& lower() const { return lower_; }
  const Vector& upper() const { return upper_; }
  bool is_linear() const { return system().is_linear; }
  bool is_quadratic() const { return risk_.is_neutral() && is_linear(); }
  double inner_product(const Vector& u, const Vector& v) const {
    return dot(u, control_mass() * v);
  }

  /// Not a number if a state was not found.
  double value(const Vector& u);
  const Vector& gradient(const Vector& u);
  Vector hessian_times(const Vector& u, const Vector& direction);

  /// The ε of a CVaR, and otherwise zero.
  double smoothing() const { return is_cvar_ ? risk_.width() : 0; }
  void set_smoothing(double smoothing);
  double mean_cost(const Vector& u);

  /// For solvers that iterate.
  void set_solve_tolerance(double tolerance) { sample_costs_->set_solve_tolerance(tolerance); }
  /// The work so far. Collective.
  double solves_per_sample() const;

 private:
  const FreeNodeSystem& system() const { return sample_costs_->system(); }
  void find_costs(const Vector& u);
  Vector curvature_term(const Vector& direction) const;

  parallel::Communicator groups_;
  Index first_sample_;
  std::unique_ptr<SampleCosts> sample_costs_;
  Vector weights_;  ///< Of all samples.
  optimize::Risk risk_;
  bool is_cvar_;
  double l2_;
  Vector lower_;
  Vector upper_;
  Vector prices_;  ///< Empty for a field.

  std::optional<Vector> evaluated_at_;
  Vector costs_;  ///< Of all samples.

  std::optional<Vector> expanded_at_;
  Vector gradient_;
  std::vector<RiskShare> shares_;
};

}  // namespace tutti::bench
