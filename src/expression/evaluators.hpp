#pragma once

#include <memory>

#include "expression/coefficient.hpp"
#include "expression/formula.hpp"
#include "expression/scope.hpp"

// What each is given must outlive it.
namespace tutti::expression {

/// Each of the formula's names must be a quantity of `scope`, or a slot of `batch`.
std::unique_ptr<Evaluator> make_evaluator(const Formula& formula, const Scope& scope,
                                          const Batch& batch);

std::unique_ptr<Evaluator> make_evaluator(const Coefficient::PointFunction& function);
std::unique_ptr<Evaluator> make_evaluator(const Coefficient::RandomFunction& function,
                                          const Scope& scope, const Batch& batch);

}  // namespace tutti::expression
