#include "random/options.hpp"

#include <fmt/core.h>

#include <cmath>

#include "random/marginal.hpp"
#include "tutti/errors.hpp"

namespace tutti::random {
namespace {

struct Checker {
  const std::string& name;

  void require(bool holds, std::string_view key, double value, std::string_view demand) const {
    if (holds && std::isfinite(value)) return;
    throw InputError(fmt::format("random.{}.{} must be {}, but is {}", name, key,
                                 std::isfinite(value) ? demand : "finite", value));
  }

  void operator()(const Normal& law) const {
    require(true, "mean", law.mean, "finite");
    require(law.std >= 0, "std", law.std, "zero or positive");
    if (law.bounds.min < law.bounds.max) return;
    require(false, "max", law.bounds.max, fmt::format("above min = {}", law.bounds.min));
  }
  void operator()(const Lognormal& law) const {
    (*this)(Normal{law.mean, law.std, law.bounds});
    require(std::isfinite(std::exp(std::abs(law.mean))), "mean", law.mean,
            "the mean of the variable's logarithm (its own is arithmetic_mean)");
    require(std::isfinite(std::exp(std::abs(law.mean) + 20 * law.std)), "std", law.std,
            "the standard deviation of the variable's logarithm (its own is arithmetic_std)");
    if (law.bounds.max <= 0) require(false, "max", law.bounds.max, "positive, as the variable is");
  }
  void operator()(const Uniform& law) const {
    require(true, "min", law.min, "finite");
    require(law.max >= law.min, "max", law.max, fmt::format("at least min = {}", law.min));
  }
  void operator()(const Field& law) const {
    require(law.variance >= 0, "variance", law.variance, "zero or positive");
    for (const double length : law.length.values) require(length > 0, "length", length, "positive");
    if (law.terms != 0) {
      require(law.terms >= 1 && law.terms <= Field::most_terms, "terms", law.terms,
              fmt::format("from 1 to {}, unless energy is given", Field::most_terms));
    } else if (law.energy != 0) {
      require(law.energy > 0 && law.energy < 1, "energy", law.energy, "above 0 and below 1");
    }
  }
};

}  // namespace

Lognormal Lognormal::with_moments(double own_mean, double own_std) {
  const double variance = std::log1p(std::pow(own_std / own_mean, 2));
  return {std::log(own_mean) - variance / 2, std::sqrt(variance)};
}

void check(const Variable& variable) {
  std::visit(Checker{variable.name}, variable.law);
  const Marginal marginal = Marginal::of(variable);
  if (!marginal.is_normal || marginal.share_kept() > 1e-280) return;
  throw InputError(
      fmt::format("random.{}.min and max leave none of the distribution between {} and {}",
                  variable.name, marginal.bounds.min, marginal.bounds.max));
}

}  // namespace tutti::random
