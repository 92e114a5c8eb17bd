#include "optimize/risk_line_search.hpp"

#include <algorithm>

#include "optimize/root.hpp"

namespace tutti::optimize {

RiskAlongStep::RiskAlongStep(const ScaledProblem& problem, const Risk& risk,
                             const SampleValues& costs, const ScaledProblem::Parabolas& parabolas,
                             ControlParabola control)
    : risk_(risk),
      weights_(problem.all_weights()),
      costs_(problem.of_all_samples(costs)),
      slopes_(problem.of_all_samples(parabolas.slopes)),
      bends_(problem.of_all_samples(parabolas.curvatures)),
      control_(control),
      curvature_(control.curvature) {
  // A change that all costs share moves t and leaves g' as it is, so it moves to the control.
  const double t = risk_.threshold(costs_, weights_);
  double total = 0;
  double shared_change = 0;
  for (Index j = 0; j < count(costs_); ++j) {
    const double weight = weights_[j] * risk_(costs_[j] - t).curvature;
    total += weight;
    shared_change += weight * slopes_[j];
  }
  if (total > 0) shared_change /= total;
  control_.slope_at_end += shared_change;
  reach_ = 1 / std::max(total, 1 / risk_.width());
  for (Index j = 0; j < count(costs_); ++j) {
    slopes_[j] -= shared_change;
    const Risk::Derivatives g = risk_(costs_[j] - t);
    curvature_ += weights_[j] * (g.slope * bends_[j] + g.curvature * slopes_[j] * slopes_[j]);
  }
}

double RiskAlongStep::slope(double length) const {
  std::vector<double> costs = costs_;
  for (Index j = 0; j < count(costs); ++j)
    costs[j] += length * (slopes_[j] + length * bends_[j] / 2);
  const double t = risk_.threshold(costs, weights_);
  double derivative = control_.slope_at_end + (length - 1) * control_.curvature;
  for (Index j = 0; j < count(costs); ++j) {
    derivative += weights_[j] * risk_(costs[j] - t).slope * (slopes_[j] + length * bends_[j]);
  }
  return derivative;
}

bool RiskAlongStep::is_newton_step() const {
  return std::abs(slope(0) + curvature_) <= curvature_ / 2 + reach_ / 100;
}

double RiskAlongStep::best_length(double longest) const {
  return increasing_root([this](double length) { return slope(length); }, 0, longest, 20);
}

double RiskAlongStep::newton_length(double longest) const {
  if (!std::isfinite(curvature_)) return std::nan("");
  // Over so small a part of the bend the model is exact, and a search would only see rounding.
  const auto negligible = [&](double change) { return std::abs(change) < 1e-4 * reach_; };
  if (std::ranges::all_of(slopes_, negligible) && std::ranges::all_of(bends_, negligible)) return 1;
  const double error = slope(0) + curvature_;
  return increasing_root([&](double length) { return slope(length) - error; }, 0, longest, 20);
}

}  // namespace tutti::optimize
