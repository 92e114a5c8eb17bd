#pragma once

#include "multigrid/cholesky.hpp"
#include "multigrid/system.hpp"

namespace tutti::multigrid {

/// One matrix A that stands for all Aⱼ, to precondition the Schur complement on the control. The
/// softest samples respond most, so its entries are harmonic means. Every rank holds all nodes.
class TypicalSample {
 public:
  /// Collective over `ranks`, which share the samples. `plan` must outlive the result.
  TypicalSample(const parallel::Communicator& ranks, const CholeskyPlan& plan,
                const EnsembleMatrix<double>& a, Index samples);

  /// Prepares for  S = I + A⁻¹ C A⁻¹ W,  with diagonal C and W. `response` is the typical size
  /// of Aⱼ⁻¹ w.
  void couple(const NodalVector& c, const NodalVector& w, const NodalVector& response);
  /// S⁻¹ r, to within a factor of two where C and W are in proportion.
  NodalVector solve(NodalVector r) const;

 private:
  const CholeskyPlan& plan_;
  std::shared_ptr<const ensemble::Pattern> pattern_;
  std::vector<double> values_;  ///< By slot.
  NodalVector w_;
  NodalVector ratios_;               ///< √(C/W).
  std::optional<Cholesky> shifted_;  ///< Of A + √(CW).
};

}  // namespace tutti::multigrid
