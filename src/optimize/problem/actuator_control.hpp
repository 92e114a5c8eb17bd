#pragma once

#include "optimize/options.hpp"
#include "optimize/problem/equation.hpp"

// A control of a few numbers uₖ, each the factor of a column of Bⱼ.
namespace tutti::optimize {

using Columns = std::span<const std::shared_ptr<const fem::SparseData>>;

/// The equation with Bⱼ u added to its load.
Equation drive(const Equation& equation, Columns columns, std::span<const double> u);

/// Adds `factor` times a column to the first `blocks` blocks of a field.
void add_column(double factor, const fem::SparseData& column, Index blocks, Field<double>& field);

/// Σ ν/2 uₖ² + β |uₖ| + priceₖ uₖ.
class ActuatorCost {
 public:
  /// The options must outlive it.
  explicit ActuatorCost(const Options& options) : options_(options) {}

  double operator()(std::span<const double> u) const;
  bool breaks_bounds(std::span<const double> u) const;
  static double norm(std::span<const double> u);

 private:
  const Options& options_;
};

}  // namespace tutti::optimize
