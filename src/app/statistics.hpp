#pragma once

#include <optional>
#include <vector>

#include "io/summary.hpp"

namespace tutti::app {

/// The cost of every sample, with weights that sum to one.
struct Costs {
  std::vector<double> values;
  std::vector<double> weights;
};

/// The statistics of the weighted samples themselves. Value at risk is the least cost that is not
/// exceeded with probability `level`.
io::CostStatistics cost_statistics(const Costs& costs, std::optional<double> level);

/// How a limit fares, where `readings` has its reading in place of each cost.
io::ReadingSummary::Limit limit_statistics(const Costs& readings,
                                           const optimize::LimitOptions& bounds);

}  // namespace tutti::app
