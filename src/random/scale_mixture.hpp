#pragma once

#include <vector>

#include "random/options.hpp"

namespace tutti::random {

/// One term, share × exp(-r²/length²), of a correlation whose own length is 1.
struct Scale {
  double length;
  double share;
};

/// The correlation as a sum of Gaussian ones, to within 0.002. Longest first; the shares sum to 1.
std::vector<Scale> scale_mixture(Covariance covariance);

}  // namespace tutti::random
