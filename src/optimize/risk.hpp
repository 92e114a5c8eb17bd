#pragma once

#include <span>
#include <vector>

#include "optimize/options.hpp"

namespace tutti::optimize {

/// A risk measure of the form  R[Q] = min over t of  t + E[g(Q - t)],  with g convex. Its functions
/// take the costs and weights of all samples, and do not communicate.
class Risk {
 public:
  explicit Risk(const RiskOptions& options) : options_(options) {}

  struct Derivatives {
    double value = 0;
    double slope = 0;
    double curvature = 0;
  };
  /// g, g' and g'' at Q - t.
  Derivatives operator()(double excess) const;

  /// The minimising t.
  double threshold(std::span<const double> costs, std::span<const double> weights) const;
  /// R[Q].
  double value(std::span<const double> costs, std::span<const double> weights) const;

  /// Whether R is the mean.
  bool is_neutral() const;
  /// The range of costs over which g bends: ε, or 1/θ.
  double width() const;
  /// The same measure, bending over another range.
  Risk with_width(double width) const;

  /// Whether it is a CVaR whose ε is still to be chosen. It then has no value.
  bool lacks_width() const;
  /// The same measure. If it lacks a width, it gets a round one that moves the least objective by
  /// under 0.1%, given the costs near that least and what the control costs there.
  Risk completed(std::span<const double> costs, std::span<const double> weights,
                 double control_cost) const;

 private:
  RiskOptions options_;
};

/// The mean of the largest values that together have the share 1 - level of a total weight of one.
/// At level 1 it is the largest.
double tail_mean(std::span<const double> values, std::span<const double> weights, double level);

}  // namespace tutti::optimize
