#pragma once

#include "multigrid/direct/factors.hpp"
#include "multigrid/system.hpp"

namespace tutti::multigrid {

/// One matrix A that stands for all Aⱼ, to precondition the Schur complement on the control. The
/// softest samples respond most, so its entries are harmonic means. Every rank holds all nodes.
class TypicalSample {
 public:
  /// Collective over `ranks`, which share the samples. `plan` must outlive the result.
  TypicalSample(const parallel::Communicator& ranks, const FactorPlan& plan,
                const Stiffness<double>& stiffness, Index samples);

  /// Prepares for  S = I + A⁻ᵀ C A⁻¹ W,  with diagonal C and W. `response` is the typical size
  /// of Aⱼ⁻¹ w.
  void couple(const NodalVector& c, const NodalVector& w, const NodalVector& response);
  /// S⁻¹ r, to within a factor of two where C and W are in proportion.
  NodalVector solve(NodalVector r) const;

 private:
  const FactorPlan& plan_;
  std::shared_ptr<const ensemble::Pattern> pattern_;
  std::vector<double> values_;  ///< Of its symmetric part, by slot.
  std::vector<double> skew_;    ///< Of the rest, if there is any.
  NodalVector w_;
  NodalVector ratios_;              ///< √(C/W).
  std::optional<Factors> shifted_;  ///< Of A + √(CW).
};

}  // namespace tutti::multigrid
