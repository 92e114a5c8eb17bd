#include "optimize/risk.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "optimize/root.hpp"

namespace tutti::optimize {
namespace {

/// max(x, 0), rounded off over (-ε/2, ε/2) so that it has two continuous derivatives.
Risk::Derivatives smooth_ramp(double x, double width) {
  const double s = x / width + 0.5;
  if (s <= 0) return {};
  if (s >= 1) return {x, 1, 0};
  return {width * s * s * s * (1 - s / 2), s * s * (3 - 2 * s), 6 * s * (1 - s) / width};
}

template <class Function>
double expectation(std::span<const double> costs, std::span<const double> weights,
                   const Function& f) {
  double total = 0;
  for (std::size_t j = 0; j < costs.size(); ++j) total += weights[j] * f(costs[j]);
  return total;
}

}  // namespace

Risk::Derivatives Risk::operator()(double excess) const {
  if (is_neutral()) return {excess, 1, 0};
  if (options_.kind == RiskKind::entropic) {
    const double theta = options_.aversion;
    const double slope = std::exp(theta * excess);
    return {std::expm1(theta * excess) / theta, slope, theta * slope};
  }
  if (options_.kind == RiskKind::mean_variance) {
    const double theta = options_.aversion;
    return {excess + theta * excess * excess, 1 + 2 * theta * excess, 2 * theta};
  }
  const Derivatives ramp = smooth_ramp(excess, options_.smoothing);
  const double mean = 1 - options_.mix;
  const double tail = options_.mix / (1 - options_.level);
  return {mean * excess + tail * ramp.value, mean + tail * ramp.slope, tail * ramp.curvature};
}

double Risk::threshold(std::span<const double> costs, std::span<const double> weights) const {
  if (is_neutral()) return 0;
  if (options_.kind == RiskKind::mean_variance) return expectation(costs, weights, std::identity());
  const auto [lowest, highest] = std::ranges::minmax(costs);
  if (options_.kind == RiskKind::entropic) {
    // Measured from the highest cost nothing overflows, and expm1 keeps the digits of a small θ.
    const double theta = options_.aversion;
    const auto exponent = [theta, top = highest](double cost) { return theta * (cost - top); };
    const double less_one =
        expectation(costs, weights, [&](double cost) { return std::expm1(exponent(cost)); });
    if (less_one > -0.5) return highest + std::log1p(less_one) / theta;
    const auto growth = [&](double cost) { return std::exp(exponent(cost)); };
    return highest + std::log(expectation(costs, weights, growth)) / theta;
  }
  const auto derivative = [&](double t) {
    return 1 - expectation(costs, weights, [&](double cost) { return (*this)(cost - t).slope; });
  };
  return increasing_root(derivative, lowest - width(), highest + width(),
                         std::numeric_limits<double>::digits);
}

double Risk::value(std::span<const double> costs, std::span<const double> weights) const {
  const double t = threshold(costs, weights);
  return t + expectation(costs, weights, [&](double cost) { return (*this)(cost - t).value; });
}

bool Risk::is_neutral() const {
  return options_.kind == RiskKind::mean ||
         (options_.kind == RiskKind::mean_variance && options_.aversion == 0) ||
         (options_.kind == RiskKind::cvar && (options_.level == 0 || options_.mix == 0));
}

double Risk::width() const {
  if (is_neutral()) return 0;
  return options_.kind == RiskKind::cvar ? options_.smoothing : 1 / options_.aversion;
}

Risk Risk::with_width(double width) const {
  if (width == this->width() || is_neutral()) return *this;
  RiskOptions options = options_;
  options.smoothing = width;
  options.aversion = 1 / width;
  return Risk(options);
}

bool Risk::lacks_width() const { return !is_neutral() && width() == 0; }

// The weights g' at the smoothed minimum bound the true one from below, and leave a gap of at most
// mix ε / 2. Round values make the choice the same on every layout.
Risk Risk::completed(std::span<const double> costs, std::span<const double> weights,
                     double control_cost) const {
  if (!lacks_width()) return *this;
  const double risk = std::lerp(expectation(costs, weights, std::identity()),
                                tail_mean(costs, weights, options_.level), options_.mix);
  const double size = std::max({std::abs(risk + control_cost), 1e-6 * risk, 1e-100});
  const double widest = 1.8e-3 * size / options_.mix;
  const double decade = std::pow(10, std::floor(std::log10(widest)));
  return with_width(decade * (widest >= 5 * decade ? 5 : widest >= 2 * decade ? 2 : 1));
}

double tail_mean(std::span<const double> values, std::span<const double> weights, double level) {
  if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); }))
    return std::nan("");
  if (level == 1) return std::ranges::max(values);
  std::vector<std::size_t> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, std::greater(), [&](std::size_t j) { return values[j]; });
  double left = 1 - level;
  double total = 0;
  for (const std::size_t j : order) {
    const double weight = std::min(weights[j], left);
    total += weight * values[j];
    left -= weight;
  }
  return total / (1 - level - left);
}

}  // namespace tutti::optimize
