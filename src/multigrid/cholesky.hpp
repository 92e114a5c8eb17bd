#pragma once

// Sparse Cholesky factors, computed and applied in double precision but usually kept in single.
// Rounding a factor is harmless where rounding the matrix is not: it changes the energy of a nearly
// singular vector only by the square of the rounding error.

#include "ensemble/matrix.hpp"
#include "multigrid/bytes.hpp"
#include "multigrid/cholesky_plan.hpp"

namespace tutti::multigrid {

/// The factors of all samples, one in each lane, kept in precision Real.
template <class Real>
class EnsembleCholesky {
 public:
  /// `plan` is that of the matrix's pattern, and must outlive the factors.
  EnsembleCholesky(const CholeskyPlan& plan, const ensemble::EnsembleMatrix<double>& matrix);

  /// x ← Aⱼ⁻¹ x, for the samples of one block.
  void solve(Index block, ensemble::Lanes<double>* x) const;

  static Footprint bytes(const CholeskyPlan& plan, Index blocks);

 private:
  const CholeskyPlan& plan_;
  ensemble::Field<Real> factors_;
};

/// The factor of one matrix.
class Cholesky {
 public:
  /// `values` has one for each slot of the pattern.
  Cholesky(const CholeskyPlan& plan, const ensemble::Pattern& pattern,
           std::span<const double> values);

  void solve(double* x) const;

 private:
  const CholeskyPlan& plan_;
  std::vector<float> factor_;
};

}  // namespace tutti::multigrid
