#pragma once

#include "multigrid/direct/dense_solver.hpp"
#include "multigrid/direct/sample_dealer.hpp"
#include "multigrid/direct/sparse_solver.hpp"
#include "multigrid/levels/hierarchy.hpp"

namespace tutti::multigrid {

/// The direct solver of the coarsest level. It eliminates the states and adjoints sample by sample,
/// so its cost is linear in N, and all ranks share it. All functions are collective.
template <class Real>
class CoarseSolver {
 public:
  /// For the last of the levels, which must outlive it. Sparse if they have a plan, or else dense.
  CoarseSolver(const Levels& levels, const Stiffness<double>& a, Index samples);

  /// The most that it takes on a rank, for `blocks` blocks of samples in the group. `copies` is 2
  /// unless Aⱼ is symmetric.
  static Footprint bytes(const Levels& levels, Index blocks, int copies);

  /// Prepares for a coupling, which must outlive its use here, or for none.
  void couple(const Coupling* coupling);

  /// Solves K x = b, where finer levels add `projections` to those of the terms of low rank.
  /// Returns their amplitudes.
  TermValues solve(const Vector<Real>& b, const TermValues& projections, Vector<Real>& x);
  Index control_directions() const { return sparse_ ? sparse_->control_directions() : 0; }

 private:
  std::optional<SampleDealer> dealer_;  ///< None if this rank has all nodes anyway.
  std::optional<Coupling> share_;
  const Coupling* coupling_ = nullptr;
  std::optional<DenseSolver> dense_;
  std::optional<SparseSolver<Real>> sparse_;
};

}  // namespace tutti::multigrid
