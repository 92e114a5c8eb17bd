#pragma once

#include <optional>
#include <string>

#include "random/options.hpp"

// Warnings of parameters that pass `check`, but are unlikely to be what was meant.
namespace tutti::random {

/// For a `mean` and a `std` that the user gave.
std::optional<std::string> doubt_parameters(const Lognormal& law);

std::optional<std::string> doubt_bounds(const Variable& variable);

}  // namespace tutti::random
