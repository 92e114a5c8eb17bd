#pragma once

#include <memory>
#include <string>

#include "bench/peers/sparse.hpp"

namespace tutti::bench {

/// Solves with the Aⱼ of this rank's samples, which share one pattern.
class SampleSolvers {
 public:
  virtual ~SampleSolvers() = default;

  /// The first call. The values of `pattern` mean nothing.
  virtual void analyse(const SparseMatrix& pattern, Index samples) = 0;
  /// Takes the values of Aⱼ. Threads may call it for different samples at once. A direct solver
  /// may be given new ones later.
  virtual void set_matrix(Index sample, Vector values) = 0;
  /// Follows the first `set_matrix` of all samples.
  virtual void finish() {}
  /// Replaces b by Aⱼ⁻¹ b, with a relative error of about `tolerance` at most. For a direct solver
  /// b may hold several right-hand sides, one after another.
  virtual void solve(Index sample, double tolerance, Vector& b) = 0;
  /// Likewise with Aⱼᵀ. The default serves symmetric matrices.
  virtual void solve_transposed(Index sample, double tolerance, Vector& b) {
    solve(sample, tolerance, b);
  }
};

// The direct solvers keep a factorisation for each sample. Threads may solve for different samples
// at once; in 3D, if the BLAS lets them.

/// For positive definite matrices.
std::unique_ptr<SampleSolvers> cholmod_solvers(int dimension);
/// For any others in 1D and 2D, where factors are too sparse to gain from the BLAS.
std::unique_ptr<SampleSolvers> klu_solvers();
/// For any others in 3D.
std::unique_ptr<SampleSolvers> umfpack_solvers();

/// CG with an algebraic multigrid cycle, for positive definite matrices and one thread. `settings`
/// is as for `muelu_cycle`.
std::unique_ptr<SampleSolvers> muelu_solvers(const std::string& settings);

}  // namespace tutti::bench
