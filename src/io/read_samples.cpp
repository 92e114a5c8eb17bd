#include <algorithm>

#include "io/readers.hpp"

namespace tutti::io {
namespace {

bool has_untruncated_field(const Problem& problem) {
  return std::any_of(problem.variables.begin(), problem.variables.end(), [](const auto& variable) {
    const auto* field = std::get_if<random::Field>(&variable.law);
    return field != nullptr && !field->is_truncated();
  });
}

void read_accuracy(const Section& top, Problem& problem) {
  if (top.tables(keys().accuracy.name).empty()) return;
  Section table = top.within(keys().accuracy.name);
  problem.accuracy = table.number(keys().accuracy.tolerance, proper_fraction);
  if (!problem.realisations && !top.within(keys().samples.name).has(keys().samples.file)) return;
  table.reject(keys().accuracy.tolerance,
               "Tutti cannot draw more samples where a scenario file or an array holds them. Leave "
               "it out, and use tutti estimate to see how good they are");
}

/// A Gauss rule cannot grow by samples.
void displace_gauss_rule(Section& table) {
  const auto& key = keys().samples;
  if (!table.has(key.points)) return;
  table.warn(key.points, "has no effect, because accuracy.tolerance takes Sobol points");
  table.displace(key.points);
  table.displace(key.method);
}

}  // namespace

void read_samples(const Section& top, Problem& problem) {
  using random::Method;
  read_accuracy(top, problem);
  if (problem.variables.empty() && !problem.realisations && top.tables(keys().samples.name).empty())
    return;
  Section table = top.within(keys().samples.name);
  std::optional<Method> implied;
  if (problem.accuracy) displace_gauss_rule(table);
  if (problem.realisations || problem.accuracy) implied = Method::sobol;
  if (table.has(keys().samples.points)) implied = Method::gauss;
  if (table.has(keys().samples.file)) implied = Method::file;
  const bool file_decides =
      table.is_override(keys().samples.file) && !table.is_override(keys().samples.method);
  if (file_decides) table.displace(keys().samples.method);

  random::Sampling& sampling = problem.sampling;
  sampling.has_realisations = problem.realisations.has_value();
  sampling.method = table.choice<Method>(keys().samples.method,
                                         {{"gauss", Method::gauss},
                                          {"monte-carlo", Method::monte_carlo},
                                          {"sobol", Method::sobol},
                                          {"file", Method::file}},
                                         implied);
  constexpr GlobalIndex unbounded = std::numeric_limits<GlobalIndex>::max();
  constexpr GlobalIndex evaluated_samples = 1024;
  const bool is_drawn = sampling.method == Method::monte_carlo || sampling.method == Method::sobol;
  if (sampling.method == Method::gauss) sampling.points = table.integer(keys().samples.points, 1);
  if (sampling.method == Method::file) sampling.file = table.file(keys().samples.file);
  if (is_drawn)
    sampling.count = table.whole(keys().samples.count, {1, unbounded},
                                 problem.accuracy ? evaluated_samples : problem.realisations);
  if (is_drawn || has_untruncated_field(problem)) {
    sampling.seed = table.whole(keys().samples.seed, {0, unbounded}, 0);
  }
  table.warn_of_unread(file_decides ? keys().samples.file : keys().samples.method);
  if (sampling.method == Method::file && !top.tables(keys().correlation.name).empty()) {
    top.warn(keys().correlation.name, "has no effect, because the scenario file gives the values");
  }
}

}  // namespace tutti::io
