#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "expression/kernels.hpp"

namespace tutti::expression {

/// One value in the computation of an expression.
struct Step {
  enum class Kind { number, coordinate, name, operation };

  Kind kind = Kind::number;
  double number = 0;
  Index index = 0;  ///< The axis of a coordinate, or a position in `Formula::names`.
  Kernel kernel = nullptr;
  std::vector<Index> operands{};  ///< Earlier steps.

  bool operator==(const Step&) const = default;
};

/// An expression as distinct steps, of which the last gives its value.
struct Formula {
  std::string text;
  std::vector<std::string> names;  ///< Those that are neither coordinates nor constants.
  std::vector<Step> steps;

  /// The position of the step, which is appended unless it is there already.
  Index add(const Step& step);
  Index add_name(const std::string& name);
  /// `operation` is the name of a kernel.
  Index add(std::string_view operation, std::vector<Index> operands);

  /// Adds step `last` of another formula, and those that it needs. `known(step)` may give the
  /// position here of one of those, and otherwise gives -1.
  Index add_from(const Formula& other, Index last, const std::function<Index(Index)>& known);

  /// Puts a number in the place of one of `names`.
  void substitute(const std::string& name, double value);
};

/// Throws InputError, whose message begins with `label`.
Formula parse(const std::string& text, const std::string& label);

}  // namespace tutti::expression
