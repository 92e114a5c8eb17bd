#include "random/plausibility.hpp"

#include <fmt/core.h>

#include <cmath>

#include "random/marginal.hpp"

namespace tutti::random {
namespace {

/// As a logarithm's, such parameters would make the variable astronomical, or large and wildly
/// spread, or all but equal to 1. As its own, they are ordinary.
bool looks_arithmetic(const Lognormal& law) {
  const bool is_all_but_one = law.mean > 0 && law.mean < 0.1 && law.std < 0.1;
  return law.mean >= 30 || law.mean * law.std >= 10 || is_all_but_one;
}

}  // namespace

std::optional<std::string> doubt_parameters(const Lognormal& law) {
  if (!looks_arithmetic(law)) return std::nullopt;
  return fmt::format(
      "mean = {0:g} and std = {1:g} look like the lognormal variable's own moments, but they are "
      "those of its logarithm: 95% of its values lie from {2:.4g} to {3:.4g}. For the variable "
      "itself, write arithmetic_mean = {0:g} and arithmetic_std = {1:g}",
      law.mean, law.std, std::exp(law.mean - 1.96 * law.std), std::exp(law.mean + 1.96 * law.std));
}

std::optional<std::string> doubt_bounds(const Variable& variable) {
  const Marginal marginal = Marginal::of(variable);
  const double kept = marginal.is_truncated() ? marginal.share_kept() : 1;
  if (kept > 1e-3 || kept <= 0) return std::nullopt;
  return fmt::format("min and max keep only {:.2g} of the distribution's probability{}", kept,
                     marginal.exponentiate ? ". They bound the variable, not its logarithm" : "");
}

}  // namespace tutti::random
