#pragma once

#include <memory>

#include "multigrid/sample_dealer.hpp"

namespace tutti::multigrid {

/// The direct solver of the coarsest level. It eliminates the states and adjoints sample by sample,
/// and factors only the Schur complement on the control, so its cost is linear in N and all ranks
/// share it. All functions are collective.
class CoarseSolver {
 public:
  CoarseSolver(const parallel::NodeMap& nodes, const Stiffness<double>& stiffness, Index samples);
  ~CoarseSolver();

  /// Prepares for a coupling, or for none.
  void couple(const Coupling* coupling);

  /// Solves K x = b, where finer levels add `projections` to the sⱼ of the rank-one terms.
  /// Returns their amplitudes σⱼ, if there are any.
  template <class Real>
  SampleValues solve(const Vector<Real>& b, const SampleValues& projections, Vector<Real>& x) const;

 private:
  class Dense;
  SampleDealer dealer_;
  std::unique_ptr<Dense> dense_;
};

}  // namespace tutti::multigrid
