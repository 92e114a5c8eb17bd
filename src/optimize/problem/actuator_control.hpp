#pragma once

#include "optimize/problem/control.hpp"

// A control of a few numbers uₖ, each the factor of a column of Bⱼ.
namespace tutti::optimize {

using Columns = std::span<const std::shared_ptr<const fem::SparseData>>;

/// The equation with Bⱼ u added to its load.
Equation drive(const Equation& equation, Columns columns, std::span<const double> u);

/// Adds `factor` times a column to the first `blocks` blocks of a field.
void add_column(double factor, const fem::SparseData& column, Index blocks, Field<double>& field);

/// Σ ν/2 uₖ² + β |uₖ| + priceₖ uₖ.
double actuator_cost(const Options& options, std::span<const double> u);

class ActuatorControl final : public Control {
 public:
  /// The options must outlive it.
  ActuatorControl(Columns columns, const Options& options)
      : columns_(columns.begin(), columns.end()), options_(options) {}

  Equation drive(const Equation& equation, const NodalVector& u) const override {
    return optimize::drive(equation, columns_, u);
  }
  double cost(const NodalVector& u) const override { return actuator_cost(options_, u); }
  /// Euclidean.
  double norm(const NodalVector& u) const override;
  bool breaks_bounds(const NodalVector& u) const override;

 private:
  std::vector<std::shared_ptr<const fem::SparseData>> columns_;
  const Options& options_;
};

}  // namespace tutti::optimize
