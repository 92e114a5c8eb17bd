#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "io/readers.hpp"
#include "random/plausibility.hpp"
#include "random/sample_table.hpp"
#include "text/words.hpp"

namespace tutti::io {
namespace {

random::Field read_random_field(Section& table) {
  using random::Covariance;
  random::Field field;
  field.covariance =
      table.choice<Covariance>("covariance", {{"gaussian", Covariance::gaussian},
                                              {"exponential", Covariance::exponential},
                                              {"matern32", Covariance::matern32},
                                              {"matern52", Covariance::matern52}});
  field.variance = table.number("variance", not_negative);
  field.length.values = table.numbers("length", positive);
  if (table.prevails("energy", "terms")) {
    field.energy =
        table.number("energy", {[](double x) { return x > 0 && x < 1; }, "above 0 and below 1"});
  } else if (table.has("terms")) {
    field.terms = table.integer("terms", 1);
  }
  return field;
}

random::Bounds read_bounds(Section& table) {
  constexpr Range any{[](double x) { return !std::isnan(x); }, "a number"};
  random::Bounds bounds;
  if (table.has("min")) bounds.min = table.number("min", any);
  if (table.has("max")) bounds.max = table.number("max", any);
  return bounds;
}

random::Lognormal read_lognormal(Section& table) {
  bool by_moments = false;
  for (const char* own : {"arithmetic_mean", "arithmetic_std"}) {
    const bool displaces_mean = table.prevails(own, "mean");
    by_moments |= table.prevails(own, "std") && displaces_mean;
  }
  random::Lognormal law;
  if (by_moments) {
    const double mean = table.number("arithmetic_mean", positive);
    law = random::Lognormal::with_moments(mean, table.number("arithmetic_std", not_negative));
  } else {
    law = {table.number("mean", finite, 0), table.number("std", not_negative, 1)};
    if (const auto doubt = random::doubt_parameters(law)) table.warn("", *doubt);
  }
  law.bounds = read_bounds(table);
  return law;
}

random::Variable read_variable(Section table, const std::string& name) {
  enum class Type { normal, uniform, lognormal, field };
  if (random::is_built_in(name)) {
    table.reject("", "x, y, z and pi have their own meaning in expressions; choose another name");
  }
  random::Variable variable{name, {}};
  switch (table.choice<Type>("type", {{"normal", Type::normal},
                                      {"uniform", Type::uniform},
                                      {"lognormal", Type::lognormal},
                                      {"field", Type::field}})) {
    case Type::normal:
      variable.law = random::Normal{table.number("mean", finite, 0),
                                    table.number("std", not_negative, 1), read_bounds(table)};
      break;
    case Type::uniform:
      variable.law = random::Uniform{table.number("min", finite), table.number("max", finite)};
      break;
    case Type::lognormal:
      variable.law = read_lognormal(table);
      break;
    case Type::field:
      variable.law = read_random_field(table);
      break;
  }
  // To ignore a parameter would be to solve for another distribution than the one that was meant.
  for (const std::string& key : table.unread("type")) {
    table.reject(key, "is not a parameter of this type of random input");
  }
  if (const auto doubt = random::doubt_bounds(variable)) table.warn("", *doubt);
  return variable;
}

random::Variable& scalar_variable(const Section& table, const Scalar& item,
                                  std::vector<random::Variable>& variables) {
  const auto* name = std::get_if<std::string>(&item);
  std::vector<std::string> known;
  for (random::Variable& variable : variables) {
    known.push_back(variable.name);
    if (name == nullptr || variable.name != *name) continue;
    if (!std::holds_alternative<random::Field>(variable.law)) return variable;
    table.reject("between", fmt::format("{} is a field; only scalar variables can be correlated",
                                        to_toml(item)));
  }
  table.reject("between", fmt::format("{} is not a variable under [random].{}", to_toml(item),
                                      name != nullptr ? text::did_you_mean(*name, known) : ""));
}

void read_correlation(Section table, std::vector<random::Variable>& variables) {
  const std::vector<Scalar> names = table.list("between");
  if (names.size() != 2 || names[0] == names[1]) {
    table.reject("between", R"(give two different variables, as in ["a", "b"])");
  }
  random::Variable& first = scalar_variable(table, names[0], variables);
  const random::Variable& second = scalar_variable(table, names[1], variables);
  if (first.correlations.contains(second.name) || second.correlations.contains(first.name)) {
    table.reject("between", "an earlier entry gives this pair already");
  }
  first.correlations[second.name] =
      table.number("value", {[](double x) { return std::abs(x) < 1; },
                             "above -1 and below 1, for the correlations to be positive definite"});
}

}  // namespace

void read_random(const Section& top, Problem& problem) {
  for (const std::string& name : top.tables("random")) {
    problem.variables.push_back(read_variable(top.within("random." + name), name));
  }
  for (const std::string& entry : top.entries("correlation")) {
    read_correlation(top.within(entry), problem.variables);
  }
}

}  // namespace tutti::io
