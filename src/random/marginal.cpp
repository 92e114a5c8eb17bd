#include "random/marginal.hpp"

#include <algorithm>
#include <boost/math/special_functions/erf.hpp>
#include <cmath>
#include <limits>
#include <numbers>

namespace tutti::random {
namespace {

struct ToMarginal {
  Marginal operator()(const Normal& law) const {
    return {true, law.mean, law.std, false, law.bounds};
  }
  Marginal operator()(const Lognormal& law) const {
    return {true, law.mean, law.std, true, law.bounds};
  }
  Marginal operator()(const Uniform& law) const {
    return {false, law.min, law.max - law.min, false};
  }
  Marginal operator()(const Field& /*law*/) const { return {}; }
};

double normal_probability(double value) { return std::erfc(-value / std::numbers::sqrt2) / 2; }

double normal_quantile(double probability) {
  using InDouble = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
  return -std::numbers::sqrt2 * boost::math::erfc_inv(2 * probability, InDouble());
}

/// Rounding must not take a probability to 0 or 1.
double strictly_inside(double probability) {
  return std::clamp(probability, std::numeric_limits<double>::min(), 1 - 0x1p-53);
}

/// Probabilities keep their digits only in the lower tail, so the upper one is mirrored.
double truncated_quantile(double lower, double upper, double probability) {
  if (lower + upper > 0) return -truncated_quantile(-upper, -lower, 1 - probability);
  return normal_quantile(strictly_inside(
      std::lerp(normal_probability(lower), normal_probability(upper), probability)));
}

}  // namespace

Marginal Marginal::of(const Variable& variable) { return std::visit(ToMarginal(), variable.law); }

bool Marginal::is_truncated() const {
  return scale > 0 && (bounds.min > (exponentiate ? 0 : Bounds{}.min) || bounds.max < Bounds{}.max);
}

std::array<double, 2> Marginal::standard_bounds() const {
  const auto to_standard = [&](double value) {
    return ((exponentiate ? std::log(std::max(value, 0.0)) : value) - shift) / scale;
  };
  return {to_standard(bounds.min), to_standard(bounds.max)};
}

double Marginal::share_kept() const {
  if (scale == 0) {
    const double value = exponentiate ? std::exp(shift) : shift;
    return from_standard(0) == value ? 1 : 0;
  }
  const auto [lower, upper] = standard_bounds();
  return lower > 0 ? normal_probability(-lower) - normal_probability(-upper)
                   : normal_probability(upper) - normal_probability(lower);
}

double Marginal::from_standard(double standard) const {
  const double value = shift + scale * standard;
  return std::clamp(exponentiate ? std::exp(value) : value, bounds.min, bounds.max);
}

double Marginal::quantile(double probability) const {
  if (!is_normal) return from_standard(probability);
  if (!is_truncated()) return from_standard(normal_quantile(probability));
  const auto [lower, upper] = standard_bounds();
  return from_standard(truncated_quantile(lower, upper, probability));
}

double Marginal::from_normal(double normal) const {
  if (is_normal && !is_truncated()) return from_standard(normal);
  return quantile(strictly_inside(normal_probability(normal)));
}

}  // namespace tutti::random
