#pragma once

#include <memory>

#include "multigrid/vector.hpp"

namespace tutti::multigrid {

/// Solves any system of a few nodes, all of which this rank holds for its share of the samples. It
/// eliminates the states and adjoints with dense inverses, and factors the Schur complement on the
/// control. All functions are collective over `ranks`.
class DenseSolver {
 public:
  DenseSolver(parallel::Communicator ranks, const EnsembleMatrix<double>& a, Index samples);
  ~DenseSolver();

  /// The coupling, if any, must outlive its use here.
  void couple(const Coupling* coupling);
  /// As for `CoarseSolver`, with projections for every term. `b` and `x` may be the same.
  template <class Real>
  TermValues solve(const Vector<Real>& b, const TermValues& projections, Vector<Real>& x) const;

  static double bytes(double nodes, double samples);

 private:
  class Matrices;
  std::unique_ptr<Matrices> matrices_;
};

}  // namespace tutti::multigrid
