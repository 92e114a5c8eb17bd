#pragma once

#include <bit>

#include "ensemble/lanes.hpp"
#include "io/problem.hpp"
#include "optimize/risk.hpp"

namespace tutti::app {

/// Whether the solutions for few samples, and on other meshes, may be combined into the answer. A
/// tail needs all its samples at once, and a combination would not keep the limits.
inline bool is_combinable(const io::Problem& problem) {
  return problem.model.actuators.empty() && optimize::Risk(problem.options.risk).is_neutral();
}

/// The samples with which a search for accuracy begins: a power of two, as Sobol points prefer.
inline GlobalIndex first_samples(const io::Problem& problem) {
  constexpr double fewest_in_a_tail = 8;
  double samples = (is_combinable(problem) ? 2 : 4) * ensemble::lane_count;
  const auto allow_for_tail = [&](double level) {
    if (level < 1) samples = std::max(samples, fewest_in_a_tail / (1 - level));
  };
  allow_for_tail(problem.options.risk.level);
  for (const optimize::LimitOptions& limit : problem.options.limits) allow_for_tail(limit.level);
  if (!problem.saved_states.empty())
    samples = std::max(samples, static_cast<double>(problem.saved_states.back() + 1));
  return static_cast<GlobalIndex>(
      std::bit_ceil(static_cast<std::uint64_t>(std::min(samples, 1e9))));
}

}  // namespace tutti::app
