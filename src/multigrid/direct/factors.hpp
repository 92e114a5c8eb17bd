#pragma once

// Sparse factors A = L Uᵀ without pivoting, where U is L if A is symmetric. They are computed and
// applied in double precision, but may be kept in single. Rounding a factor is harmless where
// rounding the matrix is not: it changes the energy of a nearly singular vector only by the square
// of the rounding error.

#include "multigrid/bytes.hpp"
#include "multigrid/direct/factor_plan.hpp"
#include "multigrid/system.hpp"

namespace tutti::multigrid {

/// Whether to solve with A or with Aᵀ.
enum class Rows { state, adjoint };

/// The factors of all samples, one in each lane, kept in precision Real.
template <class Real>
class EnsembleFactors {
 public:
  /// `plan` is that of the matrices' pattern, and must outlive the factors.
  explicit EnsembleFactors(const FactorPlan& plan) : plan_(plan) {}

  /// Replaces the factors, in their own memory if that is enough.
  void factor(const Stiffness<double>& stiffness);

  /// x ← Aⱼ⁻¹ x or Aⱼ⁻ᵀ x, for the samples of one block.
  void solve(Rows rows, Index block, Lanes<double>* x) const;
  /// The same for the first `blocks` blocks of many fields, which share the trips through memory.
  void solve(Rows rows, Index blocks, std::span<Field<double>> fields) const;

  /// `copies` is 2 unless Aⱼ is symmetric.
  static Footprint bytes(const FactorPlan& plan, Index blocks, int copies);

 private:
  const FactorPlan& plan_;
  int copies_ = 1;
  std::array<Field<Real>, 2> factors_;
};

/// The factors of one matrix.
class Factors {
 public:
  /// The values have one for each slot of the pattern. `transposed` is empty if A is symmetric.
  Factors(const FactorPlan& plan, const ensemble::Pattern& pattern, std::span<const double> values,
          std::span<const double> transposed);

  void solve(Rows rows, double* x) const;

 private:
  const FactorPlan& plan_;
  int copies_;
  std::array<std::vector<float>, 2> factors_;
};

}  // namespace tutti::multigrid
