#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "random/rule.hpp"
#include "random/sample_table.hpp"

namespace tutti::random {

using MakeRule = std::function<std::unique_ptr<Rule>(const std::vector<Marginal>& columns)>;

/// The rule that `independent` makes, with the correlations of the variables as a Gaussian copula.
/// `slots` has one for each variable that takes part. Other columns keep their very values. Throws
/// InputError unless the correlations are positive definite.
std::unique_ptr<Rule> correlated_rule(const std::vector<Variable>& variables,
                                      const std::vector<Slot>& slots, std::vector<Marginal> columns,
                                      const MakeRule& independent);

}  // namespace tutti::random
