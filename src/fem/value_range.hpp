#pragma once

#include <algorithm>
#include <limits>

#include "parallel/communicator.hpp"

namespace tutti::fem {

/// The least and the greatest of the values that were added.
struct ValueRange {
  double least = std::numeric_limits<double>::infinity();
  double most = -std::numeric_limits<double>::infinity();

  bool is_empty() const { return least > most; }
  void add(double value) { add({value, value}); }
  void add(const ValueRange& other) {
    least = std::min(least, other.least);
    most = std::max(most, other.most);
  }
  /// Collective.
  ValueRange over(const parallel::Communicator& ranks) const {
    return {ranks.min(least), ranks.max(most)};
  }
};

}  // namespace tutti::fem
