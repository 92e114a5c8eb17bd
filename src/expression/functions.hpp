#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "expression/formula.hpp"

namespace tutti::expression {

/// The functions that an expression may call.
struct Builtin {
  static constexpr int any_number = 0;

  std::string_view operation;  ///< Its kernel; with `any_number`, the one that joins two arguments.
  int arguments = 1;
  bool averages = false;

  /// Adds a call to the formula, and returns the step of its value.
  Index call(Formula& formula, const std::vector<Index>& operands) const;
};

std::optional<Builtin> find_builtin(std::string_view name);
std::vector<std::string> builtin_names();

}  // namespace tutti::expression
