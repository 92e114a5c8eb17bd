#include "expression/functions.hpp"

#include <map>

namespace tutti::expression {
namespace {

const std::map<std::string_view, Builtin>& builtins() {
  static const auto all = [] {
    constexpr int any = Builtin::any_number;
    std::map<std::string_view, Builtin> table{{"ln", {"log", 1}},      {"pow", {"^", 2}},
                                              {"atan2", {"atan2", 2}}, {"if", {"?:", 3}},
                                              {"min", {"min", any}},   {"max", {"max", any}},
                                              {"sum", {"+", any}},     {"avg", {"+", any, true}}};
    for (const std::string_view name :
         {"abs",  "sign",  "rint", "floor", "ceil", "sqrt",  "exp",   "log",
          "log2", "log10", "erf",  "erfc",  "sin",  "cos",   "tan",   "asin",
          "acos", "atan",  "sinh", "cosh",  "tanh", "asinh", "acosh", "atanh"}) {
      table[name] = {name, 1};
    }
    return table;
  }();
  return all;
}

}  // namespace

Index Builtin::call(Formula& formula, const std::vector<Index>& operands) const {
  if (arguments != any_number) return formula.add(operation, operands);
  Index value = operands.back();
  for (Index k = count(operands) - 2; k >= 0; --k) {
    value = formula.add(operation, {operands[k], value});
  }
  if (!averages) return value;
  return formula.add("/", {value, formula.add({.number = static_cast<double>(operands.size())})});
}

std::optional<Builtin> find_builtin(std::string_view name) {
  const auto found = builtins().find(name);
  return found == builtins().end() ? std::nullopt : std::optional(found->second);
}

std::vector<std::string> builtin_names() {
  std::vector<std::string> names;
  for (const auto& entry : builtins()) names.emplace_back(entry.first);
  return names;
}

}  // namespace tutti::expression
