#pragma once

#include "optimize/risk_newton.hpp"

// What a coarse level can tell of a risk-averse optimum. Both functions are collective.
namespace tutti::optimize {

/// The weights of the samples at the optimum of a coarse level, unless no level is fit to ask or
/// its solve fails. Its cycles count as the run's.
std::optional<RiskWeights> forecast(Run& run);

/// Starts a fresh run from the minimum for the expected weights.
void start_from_forecast(Run& run, RiskNewton& newton, const RiskWeights& expected);

}  // namespace tutti::optimize
