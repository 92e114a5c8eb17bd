#pragma once

namespace tutti::optimize {

/// A linear inequality in a primal-dual interior-point method. On the central path,
/// slack × multiplier = weight × μ. The slack is kept by itself, since it ends far below the
/// rounding of the terms that it is the difference of.
struct Inequality {
  Inequality() = default;
  Inequality(double first_slack, double mu, double its_weight = 1)
      : weight(its_weight), slack(first_slack), multiplier(its_weight * mu / first_slack) {}

  /// The barrier's curvature, and its slope with the sign changed.
  double stiffness() const { return multiplier / slack; }
  double push(double mu) const { return weight * mu / slack; }
  double multiplier_change(double mu) const { return push(mu) - multiplier - stiffness() * change; }

  double weight = 1;
  double slack = 1;
  double multiplier = 0;
  double change = 0;  ///< Of the slack, in a full step.
};

}  // namespace tutti::optimize
