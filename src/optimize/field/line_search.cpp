#include "optimize/field/line_search.hpp"

#include <algorithm>

#include "optimize/root.hpp"

namespace tutti::optimize {

LineSearch::LineSearch(const FieldProblem& problem, const Risk& risk, const SampleValues& costs,
                       std::function<CostOnLine(double)> line, Parabola rest)
    : problem_(problem),
      risk_(risk),
      costs_(costs),
      line_(std::move(line)),
      rest_(rest),
      curvature_(rest.curvature) {
  const parallel::Communicator& groups = problem.grid().samples;
  const auto mean = [&](const SampleValues& values) {
    return ensemble::dot(groups, problem.weights, values);
  };
  const RiskWeights g(risk, costs,
                      risk.threshold(problem.of_all_samples(costs), problem.all_weights));
  CostOnLine start = line_(0);
  // A change that all costs share moves t and leaves g' as it is, so it moves to the parabola.
  const double bending = mean(g.curvatures);
  if (bending > 0) shared_slope_ = mean(g.curvatures * start.slope) / bending;
  rest_.slope_at_end += shared_slope_;
  start.slope -= SampleValues(costs.size(), shared_slope_);
  reach_ = risk.is_neutral() ? mean(costs) : 1 / std::max(bending, 1 / risk.width());
  first_slope_ = rest_.slope_at_end - rest_.curvature + mean(g.slopes * start.slope);
  curvature_ += mean(g.slopes * start.curvature) + mean(g.curvatures * start.slope * start.slope);
  double largest = 0;
  for (Index j = 0; j < costs.size(); ++j) {
    largest = std::max({largest, std::abs(start.slope[j]), std::abs(start.curvature[j])});
  }
  // Over so small a part of the bend the model is exact, and a search would only see rounding.
  is_slight_ = groups.max(largest) < (problem.costs.is_quadratic() ? 1e-4 : 1e-10) * reach_;
}

RiskWeights LineSearch::weights_at(double length, const CostOnLine& at) const {
  SampleValues costs = at.change;
  costs -= SampleValues(costs_.size(), length * shared_slope_);
  costs += costs_;
  return {risk_, costs, risk_.threshold(problem_.of_all_samples(costs), problem_.all_weights)};
}

double LineSearch::slope(double length) const {
  CostOnLine at = line_(length);
  at.slope -= SampleValues(costs_.size(), shared_slope_);
  const RiskWeights g = weights_at(length, at);
  return rest_.slope_at_end + (length - 1) * rest_.curvature +
         ensemble::dot(problem_.grid().samples, problem_.weights, g.slopes * at.slope);
}

bool LineSearch::is_newton_step() const {
  return std::abs(first_slope_ + curvature_) <= curvature_ / 2 + reach_ / 100;
}

double LineSearch::best_length(double longest) const {
  return increasing_root([this](double length) { return slope(length); }, 0, longest, 12);
}

double LineSearch::newton_length(double longest) const {
  if (!std::isfinite(curvature_)) return std::nan("");
  if (is_slight_ || curvature_ == 0) return 1;
  const double error = first_slope_ + curvature_;
  return increasing_root([&](double length) { return slope(length) - error; }, 0, longest, 12);
}

}  // namespace tutti::optimize
