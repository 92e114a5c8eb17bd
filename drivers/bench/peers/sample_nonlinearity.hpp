#pragma once

#include "bench/peers/sparse.hpp"
#include "fem/nonlinear_terms.hpp"

namespace tutti::bench {

/// The terms Nⱼ(y) of one sample, at the free nodes.
class SampleNonlinearity {
 public:
  SampleNonlinearity() = default;
  /// `positions` numbers the free ones among the mesh's nodes.
  SampleNonlinearity(const fem::NonlinearTerms& terms, Index sample,
                     const std::vector<Index>& positions);

  /// Nⱼ(y), or the diagonal of its first or second derivative.
  Vector derivative(int order, const Vector& state) const;

 private:
  struct Term {
    std::shared_ptr<const fem::NonlinearTerms::Sites> sites;
    std::vector<Index> rows;
    std::vector<Vector> parameters;
  };
  std::vector<Term> terms_;
};

}  // namespace tutti::bench
