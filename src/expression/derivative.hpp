#pragma once

#include "expression/formula.hpp"

namespace tutti::expression {

/// Adds the steps of the exact derivative of step `value` by step `variable`, and returns the last.
/// Comparisons, `floor` and the like count as flat.
Index add_derivative(Formula& formula, Index value, Index variable);

/// Adds base^exponent, by products if the exponent is a small whole number.
Index add_power(Formula& formula, Index base, Index exponent);

}  // namespace tutti::expression
