#pragma once

#include <span>
#include <vector>

#include "parallel/index.hpp"

namespace tutti::random {

struct Eigenpair {
  double value = 0;            ///< Exactly 0 if it is lost in rounding.
  int block = 0;               ///< The diagonal block that it belongs to.
  std::vector<double> vector;  ///< Within that block, and of length 1.
};

/// The `wanted` largest eigenpairs, largest first, of a positive semidefinite matrix of dense
/// diagonal blocks. Each has `size` rows, which must be well above its share of `wanted`. The first
/// must have positive entries, and the largest eigenvalue.
std::vector<Eigenpair> leading_eigenpairs(const std::vector<std::vector<double>>& blocks,
                                          Index size, Index wanted);

}  // namespace tutti::random
