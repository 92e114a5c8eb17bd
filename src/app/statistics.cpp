#include "app/statistics.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "optimize/risk.hpp"

namespace tutti::app {
namespace {

// Ten weights of 0.1 must reach a level of 0.9 at the ninth, whatever the rounding.
constexpr double weight_rounding = 1e-14;

/// The weighted mean of `function` of the cost.
template <class Function>
io::Estimate expectation(const Costs& costs, const Function& function) {
  const std::size_t samples = costs.values.size();
  double mean = 0;
  for (std::size_t j = 0; j < samples; ++j) mean += costs.weights[j] * function(costs.values[j]);
  double error = 0;
  for (std::size_t j = 0; j < samples; ++j) {
    error += std::pow(costs.weights[j] * (function(costs.values[j]) - mean), 2);
  }
  const auto n = static_cast<double>(samples);
  return {mean, samples > 1 ? std::sqrt(error * n / (n - 1)) : 0};
}

double quantile(const Costs& costs, const std::vector<std::size_t>& ascending, double level) {
  long double reached = 0;
  for (const std::size_t j : ascending) {
    reached += costs.weights[j];
    if (reached >= level - weight_rounding) return costs.values[j];
  }
  return costs.values[ascending.back()];
}

/// The samples above the threshold, and those at it unless the others weigh enough.
GlobalIndex tail_size(const Costs& costs, double threshold, double level) {
  long double weight_above = 0;
  for (std::size_t j = 0; j < costs.values.size(); ++j) {
    if (costs.values[j] > threshold) weight_above += costs.weights[j];
  }
  const bool is_enough = weight_above >= 1 - level - weight_rounding;
  return std::count_if(costs.values.begin(), costs.values.end(), [&](double cost) {
    return is_enough ? cost > threshold : cost >= threshold;
  });
}

io::CostStatistics::Tail tail_statistics(const Costs& costs, double level) {
  std::vector<std::size_t> ascending(costs.values.size());
  std::iota(ascending.begin(), ascending.end(), 0);
  std::sort(ascending.begin(), ascending.end(),
            [&](std::size_t a, std::size_t b) { return costs.values[a] < costs.values[b]; });
  const double threshold = quantile(costs, ascending, level);

  // The weight below a fixed cost has this standard deviation, which moves the quantile.
  const double squared_weights =
      std::inner_product(costs.weights.begin(), costs.weights.end(), costs.weights.begin(), 0.0);
  const double shift = std::sqrt(level * (1 - level) * squared_weights);
  const double threshold_error =
      (quantile(costs, ascending, level + shift) - quantile(costs, ascending, level - shift)) / 2;

  const io::Estimate cvar = expectation(costs, [&](double cost) {
    return threshold + std::max(cost - threshold, 0.0) / (1 - level);
  });
  return {level, {threshold, threshold_error}, cvar, tail_size(costs, threshold, level)};
}

/// Wilson's score interval at 95%, for as many samples as the weights are worth.
std::array<double, 2> probability_interval(double probability, const std::vector<double>& weights) {
  constexpr double z = 1.959963984540054;
  const double share =
      z * z * std::inner_product(weights.begin(), weights.end(), weights.begin(), 0.0);
  const double centre = (probability + share / 2) / (1 + share);
  const double radius =
      std::sqrt(share * (probability * (1 - probability) + share / 4)) / (1 + share);
  return {std::clamp(centre - radius, 0.0, probability),
          std::clamp(centre + radius, probability, 1.0)};
}

}  // namespace

io::ReadingSummary::Limit limit_statistics(const Costs& readings,
                                           const optimize::LimitOptions& bounds) {
  // A sample that the optimum puts on its bound does not fail for the last digits of a solve.
  const auto [lowest, highest] = std::ranges::minmax(readings.values);
  const double slack =
      1e-6 * (highest - lowest) + 1e-9 * std::max(std::abs(lowest), std::abs(highest));
  const auto fails = [&](double value) {
    return value < bounds.lower - slack || value > bounds.upper + slack ? 1 : 0;
  };
  io::ReadingSummary::Limit limit{bounds, std::min(1.0, expectation(readings, fails).value)};
  limit.interval = probability_interval(limit.probability, readings.weights);
  if (std::isfinite(bounds.upper))
    limit.worst_high = optimize::tail_mean(readings.values, readings.weights, bounds.level);
  std::vector<double> negated = readings.values;
  for (double& value : negated) value = -value;
  if (std::isfinite(bounds.lower))
    limit.worst_low = -optimize::tail_mean(negated, readings.weights, bounds.level);
  return limit;
}

io::CostStatistics cost_statistics(const Costs& costs, std::optional<double> level) {
  io::CostStatistics statistics;
  statistics.mean = expectation(costs, [](double cost) { return cost; });
  const double mean = statistics.mean.value;
  const io::Estimate variance =
      expectation(costs, [&](double cost) { return (cost - mean) * (cost - mean); });
  const double deviation = std::sqrt(variance.value);
  statistics.std = {deviation, deviation > 0 ? variance.standard_error / (2 * deviation) : 0};
  // Costs that are not finite cannot be sorted, and come only with a run that failed.
  if (level && std::isfinite(mean)) statistics.tail = tail_statistics(costs, *level);
  return statistics;
}

}  // namespace tutti::app
