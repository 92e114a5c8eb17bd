#pragma once

#include <Teuchos_ParameterList.hpp>
#include <string>
#include <vector>

namespace tutti::bench {

struct ProblemKind {
  bool is_bounded = false;
  bool is_quadratic = false;  ///< Whether the objective is.
  bool is_linear = false;     ///< Whether the equation is.
  int actuators = 0;
};

/// The fastest settings that we have found, overridden by those of an XML file if one is named.
Teuchos::ParameterList rol_settings(ProblemKind kind, const std::string& file);

/// A sharp CVaR is reached through smoother ones, each minimised from the one before. These are
/// their ε, the last of which is `smoothing`. `cost` is the mean at the first control.
std::vector<double> smoothing_stages(const Teuchos::ParameterList& list, double smoothing,
                                     double cost);

/// The factor by which the gradient must fall in each stage but the last.
inline constexpr const char* stage_reduction_key = "tutti: stage reduction";

}  // namespace tutti::bench
