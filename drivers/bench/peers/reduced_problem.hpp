#pragma once

#include <optional>

#include "bench/peers/free_node_system.hpp"
#include "optimize/risk.hpp"

namespace tutti::bench {

/// The objective  R[Q(u)] + ν/2 uᵀBu  as a function of the control alone, with the risk's threshold
/// eliminated. Derivatives are exact, and are taken in the inner product of B. No solve is
/// repeated, and none is made for a sample whose g' is zero. The samples are spread over ranks and
/// threads, so functions that take a control are collective.
class ReducedProblem {
 public:
  ReducedProblem(const app::Discretisation& discrete, const optimize::Options& options,
                 std::unique_ptr<SampleSolvers> solvers);

  const std::vector<Index>& control_nodes() const { return system_.control_nodes; }
  const SparseMatrix& control_mass() const { return system_.control_mass; }
  const optimize::ControlCost& control_cost() const { return cost_; }
  bool is_quadratic() const { return risk_.is_neutral(); }
  double inner_product(const Vector& u, const Vector& v) const {
    return dot(u, control_mass() * v);
  }

  double value(const Vector& u);
  const Vector& gradient(const Vector& u);
  Vector hessian_times(const Vector& u, const Vector& direction);

  /// For solvers that iterate.
  void set_solve_tolerance(double tolerance) { solve_tolerance_ = tolerance; }
  /// The work so far. Collective.
  double solves_per_sample() const;

 private:
  /// What a sample adds to the Hessian at the point of expansion.
  struct Expansion {
    double slope = 0;      ///< ζⱼ g'ⱼ.
    double curvature = 0;  ///< ζⱼ g''ⱼ.
    Vector gradient;       ///< Of Qⱼ, where there is curvature.
  };

  void solve_states(const Vector& u);
  Vector solved(Index sample, Vector b);
  Vector curvature_term(const Vector& direction) const;
  /// The sum over all samples of what `term(j, sum)` adds to a control.
  template <class Term>
  Vector sum_over_samples(const Term& term) const;

  parallel::Communicator groups_;
  Index first_sample_;
  optimize::ControlCost cost_;
  optimize::Risk risk_;
  std::unique_ptr<SampleSolvers> solvers_;
  FreeNodeSystem system_;
  Vector weights_;  ///< Of all samples.
  double solve_tolerance_ = 0;
  GlobalIndex solves_ = 0;

  std::optional<Vector> evaluated_at_;
  Vector costs_;                 ///< Of all samples.
  std::vector<Vector> misfits_;  ///< M yⱼ + sⱼ, or empty where yⱼ is zero.

  std::optional<Vector> expanded_at_;
  Vector gradient_;
  std::vector<Expansion> expansions_;
};

}  // namespace tutti::bench
