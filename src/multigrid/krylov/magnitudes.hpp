#pragma once

// The sizes against which errors are judged. Both functions are collective.

#include <limits>

#include "multigrid/operator.hpp"

namespace tutti::multigrid {

/// The norm that K x would have if the largest terms of each row did not cancel.
double size_of_terms(const Operator<double>& system, const Vector<double>& x,
                     std::span<const double> squared_weights);

/// Relative sizes of a change or an error.
struct Shares {
  double states = std::numeric_limits<double>::infinity();
  /// In the control where it acts, or in the mean state if that is larger. Without a coupling it is
  /// that of the states.
  double answer = std::numeric_limits<double>::infinity();
};

template <class Real>
Shares relative_size(const Operator<double>& system, const Vector<Real>& change,
                     const Vector<double>& x);

}  // namespace tutti::multigrid
