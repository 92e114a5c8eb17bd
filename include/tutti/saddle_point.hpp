#pragma once

// The saddle-point system of a caller's own discretisation. For samples j = 0 … N - 1:
//
//   Cⱼ yⱼ + Aⱼᵀ pⱼ   = gⱼ
//   G u + Σⱼ Dⱼ pⱼ   = h
//   Aⱼ yⱼ + Eⱼ u     = fⱼ
//
// Each rank holds some of the nodes, with their rows of every matrix and every sample.

#include <mpi.h>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "tutti/errors.hpp"

namespace tutti {

/// This rank's rows of a matrix. A row's entries may come in any order, and repeated ones add up.
struct CsrMatrix {
  std::vector<std::int64_t> row_starts;  ///< One more than the rows, from 0.
  std::vector<std::int64_t> columns;     ///< Global ids.
  std::vector<double> values;
};

/// One block for all samples: that of sample j is `factors[j]` times its matrix.
struct SampleMatrices {
  /// One that all samples share, or one for each. A matrix that gives only its values has the
  /// rows and columns of the one before it.
  std::vector<CsrMatrix> matrices;
  std::vector<double> factors = {};  ///< Empty if they are all one.
};

/// An interpolation to a level from the next coarser one.
struct Prolongation {
  /// The ids of this rank's coarse nodes, in the order of the next prolongation's rows.
  std::vector<std::int64_t> coarse_nodes;
  CsrMatrix matrix;  ///< A row for each of this rank's fine nodes.
};

/// All ranks give the same `samples`, the same factors, and equally many matrices.
struct SaddlePointBlocks {
  int samples = 0;
  /// The ids of this rank's nodes, in the order of its rows. Ids are distinct and not negative.
  std::vector<std::int64_t> nodes;
  SampleMatrices a;
  SampleMatrices c;
  SampleMatrices d;
  SampleMatrices e;
  CsrMatrix g;

  /// For a control space that is smaller than the nodes': the ids of this rank's controls, which
  /// are the rows of G and Dⱼ and the columns of G and Eⱼ. Empty on all ranks, it is the nodes'.
  std::vector<std::int64_t> controls;
  std::vector<std::int64_t> control_nodes;  ///< For each control, another of this rank's nodes.

  /// Finest first. MueLu makes the levels below the last, or all if there are none.
  std::vector<Prolongation> prolongations;
};

/// Where the parts of this rank's share of a vector begin: y₀ … y_{N-1}, u, p₀ … p_{N-1}.
struct Layout {
  std::size_t samples = 0;
  std::size_t nodes = 0;     ///< The length of each yⱼ and pⱼ on this rank.
  std::size_t controls = 0;  ///< The length of u.

  std::size_t y(std::size_t j) const { return j * nodes; }
  std::size_t u() const { return y(samples); }
  std::size_t p(std::size_t j) const { return u() + controls + j * nodes; }
  std::size_t size() const { return p(samples); }

  // The parts of a right-hand side.
  std::size_t g(std::size_t j) const { return y(j); }
  std::size_t h() const { return u(); }
  std::size_t f(std::size_t j) const { return p(j); }
};

struct MultigridOptions {
  enum class Smoother { automatic, chebyshev, jacobi, gauss_seidel };

  Smoother smoother = Smoother::automatic;  ///< Chosen for each level.
  int pre_sweeps = 3;
  int post_sweeps = 3;
  double damping = 0.5;     ///< For Jacobi.
  int coarsest_nodes = 64;  ///< The first level that is this small is solved directly.
};

struct Stopping {
  /// On the true residual of the scaled system, relative to that of zero.
  double tolerance = 1e-9;
  int max_cycles = 500;
  /// Asked between cycles. If it holds on any rank, the solve ends as not converged.
  std::function<bool()> interrupt = {};
};

struct Convergence {
  int cycles = 0;
  double residual = 0;          ///< On the scale of the tolerance.
  std::vector<double> history;  ///< GMRES's estimate of it after each cycle.
};

/// The system K x = b, with its collective multigrid. Copies share their matrices and work space.
/// All functions but `layout` are collective, and throw on all ranks.
class SaddlePointSystem {
 public:
  /// Keeps no reference to its arguments. Throws InputError.
  SaddlePointSystem(MPI_Comm ranks, const SaddlePointBlocks& blocks,
                    const MultigridOptions& options = {});

  const Layout& layout() const;

  /// Solves by GMRES and V-cycles, from `x`, or from zero if that is empty. Throws InputError, or
  /// NotConverged with the last iterate in `x`.
  Convergence solve(const std::vector<double>& b, std::vector<double>& x,
                    const Stopping& stopping = {}) const;

  // For a caller's own Krylov method. Arrays have `layout().size()` values, and may be the same.

  /// product = K x.
  void multiply(const double* x, double* product) const;
  /// x ≈ K⁻¹ b, by one V-cycle from zero in double precision: a fixed linear operator.
  void cycle(const double* b, double* x) const;

 private:
  struct Implementation;
  std::shared_ptr<Implementation> implementation_;
};

}  // namespace tutti
