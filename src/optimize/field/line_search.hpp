#pragma once

#include "optimize/field/risk_weights.hpp"
#include "optimize/problem/field_problem.hpp"

namespace tutti::optimize {

/// The objective along a step, with the states moving on a straight line, so that nothing here
/// solves a PDE. All functions that search are collective.
class LineSearch {
 public:
  /// The parabola of all else. It bounds the control's cost from above: the nonsmooth terms are
  /// given the slope that they have at the end of the step.
  struct Parabola {
    double slope_at_end;
    double curvature;

    double change(double length) const {
      return length * (slope_at_end + (length / 2 - 1) * curvature);
    }
  };

  /// `costs` are those at the start. The problem must outlive the search.
  LineSearch(const FieldProblem& problem, const Risk& risk, const SampleValues& costs,
             std::function<CostOnLine(double)> line, Parabola rest);

  /// The second derivative at the start. A Newton step expects to gain half of this.
  double curvature() const { return curvature_; }
  /// How far costs can move before the weights of the samples change much.
  double reach() const { return reach_; }

  /// Whether the slope at the start is near minus the curvature, as it is for an exact Newton step.
  bool is_newton_step() const;
  /// The best length up to `longest`, or NaN.
  double best_length(double longest) const;
  /// The same if the slope at the start were exactly that. Near the solution the true slope is no
  /// larger than the errors of the states.
  double newton_length(double longest) const;

 private:
  RiskWeights weights_at(double length, const CostOnLine& at) const;
  double slope(double length) const;

  const FieldProblem& problem_;
  Risk risk_;
  SampleValues costs_;
  std::function<CostOnLine(double)> line_;
  Parabola rest_;
  double shared_slope_ = 0;
  double first_slope_ = 0;
  double curvature_;
  double reach_ = 0;
  bool is_slight_ = false;
};

}  // namespace tutti::optimize
