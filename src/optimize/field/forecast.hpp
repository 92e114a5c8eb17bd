#pragma once

#include "optimize/field/newton.hpp"

// What a coarse level can tell of a risk-averse optimum. Both functions are collective.
namespace tutti::optimize {

/// The weights of the samples at the optimum of a coarse level, unless no level is fit to ask or
/// its solve fails. Its cycles count as the task's.
std::optional<RiskWeights> forecast(const Task& task);

/// Moves a point from the guess to the minimum for the expected weights, and prepares its method.
void start_from_forecast(const Task& task, Point& point, Newton& newton,
                         const RiskWeights& expected);

}  // namespace tutti::optimize
