#pragma once

#include <span>

#include "ensemble/field.hpp"

namespace tutti::optimize {

/// Where Newton's method starts for each sample: at its last state, or else at the mean of the last
/// batch. A first factor there is nearly that of the solution, and so serves to the end.
class StateStarts {
 public:
  StateStarts(Index samples, Index nodes)
      : states_(ensemble::blocks_for(samples), nodes), has_state_(samples) {}

  /// Improves the guess for a batch of the given samples. Returns whether any took the mean.
  bool give(std::span<const Index> samples, const std::vector<bool>& fixed,
            ensemble::Field<double>& guess) const;
  void keep(std::span<const Index> samples, const ensemble::Field<double>& states);

 private:
  ensemble::Field<double> states_;
  std::vector<bool> has_state_;
  ensemble::NodalVector mean_;
};

}  // namespace tutti::optimize
