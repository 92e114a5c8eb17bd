#include "io/model_values.hpp"
#include "io/readers.hpp"

namespace tutti::io {
namespace {

void read_control_field(Section table, fem::Control& control, optimize::ControlCost& cost) {
  using Kind = fem::Control::Kind;
  using Mass = fem::Control::Mass;
  const auto& key = keys().control;
  control.kind = table.choice<Kind>(
      key.kind, {{"volume", Kind::volume}, {"boundary", Kind::boundary}}, Kind::volume);
  control.where = read_selector(table, key);
  if (table.is_expression(key.lower)) control.lower = read_coefficient(table, key.lower);
  if (table.is_expression(key.upper)) control.upper = read_coefficient(table, key.upper);
  const auto read_finite = [&](const Key& name, const Range& range, double none) {
    const double value = table.number(name, range, none);
    return value == none ? std::nullopt
                         : std::optional(fem::Coefficient(value, table.locate(name)));
  };
  if (!control.lower && !control.upper) {
    std::tie(cost.lower, cost.upper) = read_range(table, key.lower, key.upper);
  } else if (!control.lower) {
    control.lower = read_finite(key.lower, lower_bound, cost.lower);
  } else if (!control.upper) {
    control.upper = read_finite(key.upper, upper_bound, cost.upper);
  }
  control.mass = table.choice<Mass>(
      key.mass, {{"lumped", Mass::lumped}, {"consistent", Mass::consistent}}, Mass::lumped);
}

}  // namespace

void read_controls(const Section& top, Problem& problem) {
  const auto& key = keys().actuator;
  const std::vector<std::string> entries = top.entries(key.name);
  if (entries.empty()) {
    return read_control_field(top.within(keys().control.name), problem.model.control,
                              problem.options.control);
  }
  if (top.has(keys().control.name) || !top.tables(keys().control.name).empty()) {
    top.reject(keys().control.name,
               "[[actuator]] tables take the place of [control]; give one or the other");
  }
  std::vector<std::string> names;
  for (const std::string& entry : entries) {
    Section table = top.within(entry);
    const std::string name = read_name(table, key, names);
    problem.model.actuators.push_back(
        {name, read_place(table, key), read_coefficient(table, key.profile, 1)});
    const auto [lower, upper] = read_range(table, key.lower, key.upper);
    problem.options.actuators.push_back({name, lower, upper, table.number(key.price, finite, 0)});
  }
}

}  // namespace tutti::io
