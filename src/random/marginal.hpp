#pragma once

#include <array>

#include "random/options.hpp"

namespace tutti::random {

/// The distribution of one column, as the image of a standard normal variable, which may be
/// truncated, or of a uniform one on (0, 1).
struct Marginal {
  bool is_normal = true;
  double shift = 0;
  double scale = 1;
  bool exponentiate = false;
  Bounds bounds = {};

  /// For a field, that of each factor.
  static Marginal of(const Variable& variable);

  bool is_truncated() const;
  /// The bounds of the standard variable.
  std::array<double, 2> standard_bounds() const;
  /// The probability that the law without bounds gives to the values within them.
  double share_kept() const;

  double from_standard(double standard) const;
  /// For 0 < probability < 1.
  double quantile(double probability) const;
  /// The quantile at which a standard normal variable has this value.
  double from_normal(double normal) const;
};

}  // namespace tutti::random
