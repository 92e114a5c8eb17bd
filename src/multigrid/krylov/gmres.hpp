#pragma once

#include <functional>
#include <vector>

#include "parallel/index.hpp"

namespace tutti::multigrid {

/// What GMRES needs of a system. Vectors are known by number, so Belos compiles once for all
/// precisions.
class KrylovSpace {
 public:
  struct Term {
    double coefficient;
    int vector;
  };

  KrylovSpace() = default;
  KrylovSpace(const KrylovSpace&) = delete;
  KrylovSpace& operator=(const KrylovSpace&) = delete;
  virtual ~KrylovSpace() = default;

  /// A vector of unspecified content that is not yet in use.
  virtual int acquire() = 0;
  virtual void precondition(int from, int to) = 0;
  virtual void multiply(int from, int to) = 0;
  virtual std::vector<double> dots(const std::vector<int>& others, int vector) = 0;
  /// Sets `to` to the sum of the terms, which may include it, and returns its squared norm.
  virtual double assign(const std::vector<Term>& terms, int to) = 0;
};

/// One run of Belos's flexible GMRES, of at most `length` steps, for the right-hand side
/// `residual`, whose norm is given. After each step `done` gets the norm of the new residual.
/// Returns the terms of the correction, so that the caller can add them in a higher precision.
std::vector<KrylovSpace::Term> gmres(KrylovSpace& space, KrylovSpace::Term residual, double norm,
                                     int length, const std::function<bool(double)>& done);

}  // namespace tutti::multigrid
