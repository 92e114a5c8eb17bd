#pragma once

#include "multigrid/operator.hpp"

namespace tutti::multigrid {

/// What a cycle does on one level, before and after it visits the next. Both are collective.
template <class Real>
class LevelSmoother {
 public:
  LevelSmoother() = default;
  LevelSmoother(const LevelSmoother&) = delete;
  LevelSmoother& operator=(const LevelSmoother&) = delete;
  virtual ~LevelSmoother() = default;

  /// Smooths K x = b from zero, without the terms of low rank, and restricts the residual.
  virtual void descend(const Vector<Real>& b, Vector<Real>& x, Vector<Real>& coarse_b) = 0;
  /// Adds the prolonged correction and smooths again, with their amplitudes held fixed.
  virtual void ascend(const Vector<Real>& b, Vector<Real>& coarse_x, const TermValues& amplitudes,
                      Vector<Real>& x) = 0;
};

}  // namespace tutti::multigrid
