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
      table.choice<Covariance>(keys().random.covariance, {{"gaussian", Covariance::gaussian},
                                                          {"exponential", Covariance::exponential},
                                                          {"matern32", Covariance::matern32},
                                                          {"matern52", Covariance::matern52}});
  field.variance = table.number(keys().random.variance, not_negative);
  field.length.values = table.numbers(keys().random.length, positive);
  if (table.prevails(keys().random.energy, keys().random.terms)) {
    field.energy = table.number(keys().random.energy,
                                {[](double x) { return x > 0 && x < 1; }, "above 0 and below 1"});
  } else if (table.has(keys().random.terms)) {
    field.terms = table.integer(keys().random.terms, 1);
  }
  return field;
}

random::Bounds read_bounds(Section& table) {
  constexpr Range any{[](double x) { return !std::isnan(x); }, "a number"};
  random::Bounds bounds;
  if (table.has(keys().random.min)) bounds.min = table.number(keys().random.min, any);
  if (table.has(keys().random.max)) bounds.max = table.number(keys().random.max, any);
  return bounds;
}

random::Lognormal read_lognormal(Section& table) {
  bool by_moments = false;
  for (const Key& own : {keys().random.arithmetic_mean, keys().random.arithmetic_std}) {
    const bool displaces_mean = table.prevails(own, keys().random.mean);
    by_moments |= table.prevails(own, keys().random.std) && displaces_mean;
  }
  random::Lognormal law;
  if (by_moments) {
    const double mean = table.number(keys().random.arithmetic_mean, positive);
    law = random::Lognormal::with_moments(mean,
                                          table.number(keys().random.arithmetic_std, not_negative));
  } else {
    law = {table.number(keys().random.mean, finite, 0),
           table.number(keys().random.std, not_negative, 1)};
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
  switch (table.choice<Type>(keys().random.type, {{"normal", Type::normal},
                                                  {"uniform", Type::uniform},
                                                  {"lognormal", Type::lognormal},
                                                  {"field", Type::field}})) {
    case Type::normal:
      variable.law =
          random::Normal{table.number(keys().random.mean, finite, 0),
                         table.number(keys().random.std, not_negative, 1), read_bounds(table)};
      break;
    case Type::uniform:
      variable.law = random::Uniform{table.number(keys().random.min, finite),
                                     table.number(keys().random.max, finite)};
      break;
    case Type::lognormal:
      variable.law = read_lognormal(table);
      break;
    case Type::field:
      variable.law = read_random_field(table);
      break;
  }
  // To ignore a parameter would be to solve for another distribution than the one that was meant.
  for (const std::string& key : table.unread(keys().random.type)) {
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
    table.reject(
        keys().correlation.between,
        fmt::format("{} is a field; only scalar variables can be correlated", to_toml(item)));
  }
  table.reject(keys().correlation.between,
               fmt::format("{} is not a variable under [random].{}", to_toml(item),
                           name != nullptr ? text::did_you_mean(*name, known) : ""));
}

void read_correlation(Section table, std::vector<random::Variable>& variables) {
  const std::vector<Scalar> names = table.list(keys().correlation.between);
  if (names.size() != 2 || names[0] == names[1]) {
    table.reject(keys().correlation.between, R"(give two different variables, as in ["a", "b"])");
  }
  random::Variable& first = scalar_variable(table, names[0], variables);
  const random::Variable& second = scalar_variable(table, names[1], variables);
  if (first.correlations.contains(second.name) || second.correlations.contains(first.name)) {
    table.reject(keys().correlation.between, "an earlier entry gives this pair already");
  }
  first.correlations[second.name] =
      table.number(keys().correlation.value,
                   {[](double x) { return std::abs(x) < 1; },
                    "above -1 and below 1, for the correlations to be positive definite"});
}

}  // namespace

void read_random(const Section& top, Problem& problem) {
  for (const std::string& name : top.tables(keys().random.name)) {
    problem.variables.push_back(read_variable(top.within("random." + name), name));
  }
  for (const std::string& entry : top.entries(keys().correlation.name)) {
    read_correlation(top.within(entry), problem.variables);
  }
}

}  // namespace tutti::io
