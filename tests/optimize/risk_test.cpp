#include "optimize/risk.hpp"

#include <gtest/gtest.h>

#include <cmath>

namespace tutti::optimize {
namespace {

TEST(Risk, DerivativesMatchFiniteDifferences) {
  constexpr double h = 1e-7;
  for (const RiskOptions& options : {RiskOptions{RiskKind::cvar, 0.9, 0.1, 0.7},
                                     RiskOptions{.kind = RiskKind::entropic, .aversion = 8},
                                     RiskOptions{.kind = RiskKind::mean_variance, .aversion = 8}}) {
    const Risk g(options);
    for (const double x : {-0.2, -0.049, -0.01, 0.0, 0.03, 0.049, 0.2}) {
      EXPECT_NEAR((g(x + h).value - g(x - h).value) / (2 * h), g(x).slope, 1e-6);
      EXPECT_NEAR((g(x + h).slope - g(x - h).slope) / (2 * h), g(x).curvature, 1e-5);
    }
  }
}

TEST(Risk, CvarTendsToTheMeanOfTheTail) {
  const std::vector costs{1.0, 7.0, 3.0, 5.0};
  const std::vector weights{0.4, 0.1, 0.3, 0.2};
  // The worst quarter holds all of 7, with weight 0.1, and 0.15 of the weight of 5.
  EXPECT_NEAR(Risk({RiskKind::cvar, 0.75, 1e-9}).value(costs, weights), 5.8, 1e-8);
  EXPECT_NEAR(Risk({RiskKind::cvar, 0.75, 1e-9, 0.25}).value(costs, weights), 3.7, 1e-8);
}

TEST(Risk, MeanVarianceAndTailMeansFollowTheirDefinitions) {
  const std::vector costs{1.0, 7.0, 3.0, 5.0};
  const std::vector weights{0.4, 0.1, 0.3, 0.2};
  // The mean is 3, and the variance 4.
  EXPECT_NEAR(Risk({.kind = RiskKind::mean_variance, .aversion = 0.5}).value(costs, weights), 5,
              1e-14);
  EXPECT_NEAR(tail_mean(costs, weights, 0), 3, 1e-14);
  EXPECT_NEAR(tail_mean(costs, weights, 0.75), 5.8, 1e-14);
  EXPECT_EQ(tail_mean(costs, weights, 1), 7);
}

TEST(Risk, EntropicRiskRunsFromTheMeanToTheMaximumWithoutOverflow) {
  const std::vector costs{1.0, 3.0};
  const std::vector weights{0.75, 0.25};
  const auto value = [&](double aversion) {
    return Risk({.kind = RiskKind::entropic, .aversion = aversion}).value(costs, weights);
  };
  EXPECT_NEAR(value(1e-12), 1.5, 1e-11);
  EXPECT_NEAR(value(1), std::log(0.75 * std::exp(1) + 0.25 * std::exp(3)), 1e-14);
  EXPECT_NEAR(value(1e6), 3 + std::log(0.25) / 1e6, 1e-14);
}

}  // namespace
}  // namespace tutti::optimize
