#include "expression/derivative.hpp"

#include <cmath>
#include <map>

namespace tutti::expression {
namespace {

/// In place of a step: the derivative is zero.
constexpr Index flat = -1;

/// The partial derivatives of f(a) or f(a, b), as expressions.
const std::map<Kernel, std::vector<Formula>>& partial_derivatives() {
  static const auto table = [] {
    const std::map<std::string_view, std::vector<std::string>> rules{
        {"negate", {"-1"}},
        {"+", {"1", "1"}},
        {"-", {"1", "-1"}},
        {"*", {"b", "a"}},
        {"chain", {"b", "a"}},
        {"/", {"1 / b", "-f / b"}},
        {"^", {"b * a^(b - 1)", "f * log(a)"}},
        {"min", {"a < b", "a >= b"}},
        {"max", {"a >= b", "a < b"}},
        {"atan2", {"b / (a^2 + b^2)", "-a / (a^2 + b^2)"}},
        {"abs", {"sign(a)"}},
        {"exp", {"f"}},
        {"log", {"1 / a"}},
        {"log2", {"1 / (a * log(2))"}},
        {"log10", {"1 / (a * log(10))"}},
        {"sqrt", {"0.5 / f"}},
        {"sin", {"cos(a)"}},
        {"cos", {"-sin(a)"}},
        {"tan", {"1 + f^2"}},
        {"asin", {"1 / sqrt(1 - a^2)"}},
        {"acos", {"-1 / sqrt(1 - a^2)"}},
        {"atan", {"1 / (1 + a^2)"}},
        {"sinh", {"cosh(a)"}},
        {"cosh", {"sinh(a)"}},
        {"tanh", {"1 - f^2"}},
        {"asinh", {"1 / sqrt(a^2 + 1)"}},
        {"acosh", {"1 / sqrt(a^2 - 1)"}},
        {"atanh", {"1 / (1 - a^2)"}},
        {"erf", {"2 / sqrt(pi) * exp(-(a^2))"}},
        {"erfc", {"-2 / sqrt(pi) * exp(-(a^2))"}}};
    std::map<Kernel, std::vector<Formula>> parsed;
    for (const auto& [name, texts] : rules) {
      for (const std::string& text : texts) parsed[find_kernel(name)].push_back(parse(text, ""));
    }
    return parsed;
  }();
  return table;
}

Index add_partial(Formula& formula, const Formula& rule, Index of) {
  const std::vector<Index> operands = formula.steps[of].operands;
  return formula.add_from(rule, count(rule.steps) - 1, [&](Index s) {
    if (rule.steps[s].kind != Step::Kind::name) return flat;
    const std::string& name = rule.names[rule.steps[s].index];
    return name == "f" ? of : operands[name == "a" ? 0 : 1];
  });
}

/// The derivative of step `s`, given those of the steps before it.
Index add_slope(Formula& formula, Index s, const std::vector<Index>& slopes) {
  const Step step = formula.steps[s];
  const auto slope_of = [&](Index k) { return slopes[step.operands[k]]; };
  if (step.kernel == find_kernel("?:")) {
    if (slope_of(1) == flat && slope_of(2) == flat) return flat;
    const auto branch = [&](Index k) {
      return slope_of(k) == flat ? formula.add({}) : slope_of(k);
    };
    return formula.add("?:", {step.operands[0], branch(1), branch(2)});
  }
  const auto rules = partial_derivatives().find(step.kernel);
  if (rules == partial_derivatives().end()) return flat;
  Index total = flat;
  for (Index k = 0; k < count(step.operands); ++k) {
    if (slope_of(k) == flat) continue;
    Index term = add_partial(formula, rules->second[k], s);
    const Step one{.number = 1};
    if (formula.steps[term] == one) {
      term = slope_of(k);
    } else if (formula.steps[slope_of(k)] != one) {
      term = formula.add("chain", {term, slope_of(k)});
    }
    total = total == flat ? term : formula.add("+", {total, term});
  }
  return total;
}

}  // namespace

Index add_derivative(Formula& formula, Index value, Index variable) {
  std::vector<Index> slopes;
  for (Index s = 0; s <= value; ++s) {
    const bool is_operation = formula.steps[s].kind == Step::Kind::operation;
    slopes.push_back(s == variable  ? formula.add({.number = 1})
                     : is_operation ? add_slope(formula, s, slopes)
                                    : flat);
  }
  return slopes[value] == flat ? formula.add({}) : slopes[value];
}

Index add_power(Formula& formula, Index base, Index exponent) {
  constexpr double most_factors = 8;
  const double n = formula.steps[exponent].number;
  if (formula.steps[exponent].kind != Step::Kind::number || n != std::trunc(n) || n < 0 ||
      n > most_factors) {
    return formula.add("^", {base, exponent});
  }
  Index product = n == 0 ? formula.add({.number = 1}) : base;
  for (int k = 1; k < n; ++k) product = formula.add("*", {product, base});
  return product;
}

}  // namespace tutti::expression
