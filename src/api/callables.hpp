#pragma once

#include <map>
#include <string>
#include <variant>

#include "fem/model.hpp"
#include "tutti/problem.hpp"

namespace tutti::api {

using Callable = std::variant<Function, RandomFunction>;

/// Puts each of a caller's functions in the place of the coefficient that its key states. Throws
/// InputError if a key states none.
void insert_callables(const std::map<std::string, Callable>& callables, fem::Model& model);

}  // namespace tutti::api
