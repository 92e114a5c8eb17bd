#pragma once

#include "optimize/actuators/interior_point.hpp"

// Setting up and solving the small programme. All functions are collective over the groups.
namespace tutti::optimize {

/// With scales that suit these responses. The objective must outlive the result.
Programme make_programme(const SampledObjective& objective, const Options& options);

/// The optimum within the limits; or if they cannot all hold, the control that breaks them least.
Optimum solve_programme(const Programme& programme);

/// By how much each bound fails at the origin of the responses, or zero.
std::vector<double> excesses_at_origin(const SampledObjective& objective,
                                       std::span<const Bound> bounds);

}  // namespace tutti::optimize
