#pragma once

#include "multigrid/dense_solver.hpp"
#include "multigrid/hierarchy.hpp"
#include "multigrid/sample_dealer.hpp"
#include "multigrid/sparse_solver.hpp"

namespace tutti::multigrid {

/// The direct solver of the coarsest level. It eliminates the states and adjoints sample by sample,
/// so its cost is linear in N, and all ranks share it. All functions are collective.
template <class Real>
class CoarseSolver {
 public:
  /// Sparse if it is given a plan, which must then outlive it, and dense otherwise.
  CoarseSolver(const parallel::NodeMap& nodes, const EnsembleMatrix<double>& a, Index samples,
               const CholeskyPlan* plan);

  /// The most that it takes on a rank, for `blocks` blocks of samples in the group.
  static Footprint bytes(const Level& level, Index blocks, const CholeskyPlan* plan);

  /// Prepares for a coupling, which must outlive its use here, or for none.
  void couple(const Coupling* coupling);

  /// Solves K x = b, where finer levels add `projections` to the sⱼ of the rank-one terms.
  /// Returns their amplitudes σⱼ, if there are any.
  SampleValues solve(const Vector<Real>& b, const SampleValues& projections, Vector<Real>& x);
  /// The steps of the iteration for the control since the last call.
  int take_control_steps() { return sparse_ ? sparse_->take_steps() : 0; }

 private:
  std::optional<SampleDealer> dealer_;  ///< None if this rank has all nodes anyway.
  std::optional<Coupling> share_;
  const Coupling* coupling_ = nullptr;
  std::optional<DenseSolver> dense_;
  std::optional<SparseSolver<Real>> sparse_;
};

}  // namespace tutti::multigrid
