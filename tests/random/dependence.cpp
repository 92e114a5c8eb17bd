#include <algorithm>
#include <cmath>
#include <numbers>

#include "random/plausibility.hpp"
#include "random/sampler.hpp"
#include "support/input_error.hpp"

namespace tutti::random {
namespace {

constexpr double no_bound = Bounds{}.max;
const Sampling tensor_rule{Method::gauss, 24, 0, 0, {}};
const Sampling sobol_points{Method::sobol, 0, 1 << 14, 3, {}};
const Sampling random_points{Method::monte_carlo, 0, 1 << 16, 3, {}};

/// Each rule, with four times the standard error that it has for a function of variance 1.
const std::vector<std::pair<Sampling, double>> rules_and_errors{
    {tensor_rule, 1e-7}, {sobol_points, 2e-3}, {random_points, 4.0 / 256}};

template <class Function>
double mean_of(const SampleTable& table, const Function& f) {
  double sum = 0;
  for (Index j = 0; j < table.size(); ++j) sum += table.weights[j] * f(table[j]);
  return sum;
}

SampleTable all_samples(const std::vector<Variable>& variables, const Sampling& sampling) {
  const Sampler sampler(variables, sampling);
  return sampler.draw({0, sampler.size()});
}

double density(double x) { return std::exp(-x * x / 2) / std::sqrt(2 * std::numbers::pi); }
double upper_tail(double x) { return std::erfc(x / std::numbers::sqrt2) / 2; }

TEST(Truncation, GivesTheMomentsOfTheConditionedNormal) {
  for (const Bounds& z : std::vector<Bounds>{{-1, 2}, {0, no_bound}, {-no_bound, -1}, {9, 11}}) {
    const double kept = upper_tail(z.min) - upper_tail(z.max);
    const auto edge = [](double x) { return std::isfinite(x) ? x * density(x) : 0; };
    const double mean = (density(z.min) - density(z.max)) / kept;
    const double variance = 1 + (edge(z.min) - edge(z.max)) / kept - mean * mean;
    const Normal law{10, 2, {10 + 2 * z.min, 10 + 2 * z.max}};
    for (const auto& [rule, error] : rules_and_errors) {
      const SampleTable table = all_samples({{"a", law}}, rule);
      const auto deviation = [&](auto v) { return ((v[0] - 10) / 2 - mean) / std::sqrt(variance); };
      EXPECT_NEAR(mean_of(table, deviation), 0, error);
      EXPECT_NEAR(mean_of(table, [&](auto v) { return std::pow(deviation(v), 2); }), 1, 3 * error);
      EXPECT_GT(*std::min_element(table.values.begin(), table.values.end()), law.bounds.min);
      EXPECT_LT(*std::max_element(table.values.begin(), table.values.end()), law.bounds.max);
    }
  }
}

TEST(Truncation, HasGaussRulesOfFullDegree) {
  for (const int points : {1, 2, 5, 100}) {
    const SampleTable table =
        all_samples({{"a", Normal{0, 1, {0, no_bound}}}}, {Method::gauss, points, 0, 0, {}});
    for (int k = 0; k < std::min(2 * points, 40); ++k) {
      const double moment =
          std::pow(2, k / 2.0) * std::tgamma((k + 1) / 2.0) / std::sqrt(std::numbers::pi);
      EXPECT_NEAR(mean_of(table, [&](auto v) { return std::pow(v[0], k); }) / moment, 1, 1e-10);
    }
  }
}

TEST(Truncation, BoundsALognormalItself) {
  const auto between = [](double shift) {
    return upper_tail(std::log(0.5) - shift) - upper_tail(std::log(3.0) - shift);
  };
  for (const auto& [rule, error] : rules_and_errors) {
    EXPECT_NEAR(
        mean_of(all_samples({{"k", Lognormal{0, 1, {0.5, 3}}}}, rule), [](auto v) { return v[0]; }),
        std::exp(0.5) * between(1) / between(0), error);
  }
}

TEST(Truncation, MustLeaveSomething) {
  const auto refused = [](const Variable& variable) { return refusal([&] { check(variable); }); };
  EXPECT_TRUE(mentions(refused({"a", Normal{0, 1, {2, 1}}}), "random.a.max must be above min"));
  EXPECT_TRUE(mentions(refused({"a", Normal{0, 1, {50, 60}}}), "leave none"));
  EXPECT_TRUE(mentions(refused({"a", Normal{0, 0, {1, 2}}}), "leave none"));
  EXPECT_TRUE(mentions(refused({"a", Lognormal{-5, 1, {-7, -3}}}), "max must be positive"));
  EXPECT_TRUE(doubt_bounds({"a", Lognormal{5, 0.2, {4, 6}}}));
  EXPECT_FALSE(doubt_bounds({"a", Lognormal{5, 0.2, {100, 200}}}));
}

TEST(Lognormal, CanBeGivenByItsOwnMoments) {
  const SampleTable table = all_samples({{"k", Lognormal::with_moments(50, 20)}}, tensor_rule);
  EXPECT_NEAR(mean_of(table, [](auto v) { return v[0]; }), 50, 1e-9);
  EXPECT_NEAR(mean_of(table, [](auto v) { return std::pow(v[0] - 50, 2); }), 400, 1e-8);
}

TEST(Lognormal, IsDoubtedIfItsParametersLookLikeItsMoments) {
  for (const Lognormal law :
       {Lognormal{50, 5}, {10, 2}, {400, 0.01}, {1e-12, 2e-13}, {0.02, 0.005}}) {
    EXPECT_TRUE(doubt_parameters(law)) << law.mean;
  }
  for (const Lognormal law :
       {Lognormal{0, 1}, {0, 0.05}, {0, 4}, {-27, 2}, {1, 0.5}, {26, 0.1}, {3.9, 1}}) {
    EXPECT_FALSE(doubt_parameters(law)) << law.mean;
  }
}

TEST(Correlations, AreThoseOfTheNormalVariablesBeneath) {
  const std::vector<Variable> variables{{"n", Normal{1, 2}, {{"l", 0.7}}},
                                        {"u", Uniform{0, 1}, {{"n", -0.4}}},
                                        {"l", Lognormal{0.5, 0.3}}};
  const auto l = [](auto v) { return (std::log(v[0]) - 0.5) / 0.3; };
  const auto n = [](auto v) { return (v[1] - 1) / 2; };
  const auto u = [](auto v) { return (v[2] - 0.5) * std::sqrt(12); };
  for (const auto& [rule, error] : rules_and_errors) {
    const SampleTable table = all_samples(variables, rule);
    const auto covariance = [&](auto a, auto b) {
      return mean_of(table, [&](auto v) { return a(v) * b(v); });
    };
    EXPECT_NEAR(covariance(l, n), 0.7, 1.5 * error);
    EXPECT_NEAR(covariance(n, u), -0.4 * std::sqrt(3 / std::numbers::pi), 1.5 * error);
    EXPECT_NEAR(covariance(l, u), 0, 1.5 * error);
    EXPECT_NEAR(covariance(n, n), 1, 1.5 * error);
    EXPECT_NEAR(covariance(u, u), 1, 1.5 * error);
  }
}

TEST(Correlations, KeepTheMarginalsAndLeaveOtherVariablesAlone) {
  std::vector<Variable> variables{
      {"a", Normal{}}, {"b", Uniform{}}, {"c", Normal{0, 1, {0, no_bound}}}};
  const SampleTable apart = all_samples(variables, sobol_points);
  variables[0].correlations["c"] = 0.9;
  const SampleTable joined = all_samples(variables, sobol_points);
  EXPECT_NEAR(mean_of(joined, [](auto v) { return v[2]; }), 2 * density(0), 1e-3);
  // Normal variables of correlation ρ are both above their medians with this probability.
  EXPECT_NEAR(mean_of(joined, [](auto v) { return v[0] > 0 && upper_tail(v[2]) < 0.25; }),
              0.25 + std::asin(0.9) / (2 * std::numbers::pi), 2e-3);
  for (Index j = 0; j < 100; ++j) EXPECT_EQ(joined[j][1], apart[j][1]);
  EXPECT_EQ(Sampler(variables, sobol_points).draw({77, 78})[0][2], joined[77][2]);
}

TEST(Correlations, MustBePositiveDefinite) {
  const std::vector<Variable> variables{
      {"a", Normal{}, {{"b", 0.9}, {"c", 0.9}}}, {"b", Normal{}}, {"c", Normal{}}};
  expect_input_error([&] { Sampler(variables, sobol_points); },
                     {"a, b, c are not positive definite"});
}

}  // namespace
}  // namespace tutti::random
