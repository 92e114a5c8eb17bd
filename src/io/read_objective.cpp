#include <cmath>

#include "io/model_values.hpp"
#include "io/readers.hpp"

namespace tutti::io {
namespace {

constexpr Range fraction{[](double x) { return x >= 0 && x <= 1; }, "from 0 to 1"};

fem::Side read_side(Section& table, const Key& key) {
  using fem::Side;
  if (!table.has(key)) return Side::both;
  return table.choice<Side>(key,
                            {{"both", Side::both}, {"above", Side::above}, {"below", Side::below}});
}

void read_risk(Section& table, Problem& problem) {
  using optimize::RiskKind;
  const auto& key = keys().objective;
  optimize::RiskOptions& risk = problem.options.risk;
  risk.kind = table.choice<RiskKind>(key.risk,
                                     {{"mean", RiskKind::mean},
                                      {"cvar", RiskKind::cvar},
                                      {"entropic", RiskKind::entropic},
                                      {"mean-variance", RiskKind::mean_variance}},
                                     RiskKind::mean);
  if (risk.kind == RiskKind::cvar || table.has(key.level)) {
    problem.level = table.number(
        key.level, {[](double x) { return x >= 0 && x < 1; }, "at least 0 and below 1"});
  }
  if (risk.kind == RiskKind::cvar) {
    risk.level = problem.level.value_or(0);
    if (table.has(key.smoothing)) risk.smoothing = table.number(key.smoothing, positive);
    risk.mix = table.number(key.mix, fraction, 1);
  } else if (risk.kind != RiskKind::mean) {
    risk.aversion =
        table.number(key.aversion, risk.kind == RiskKind::entropic ? positive : not_negative);
  }
}

// Defaults of the later keys would enter the fingerprint, which older checkpoints lack them in.
void read_tracking(Section& table, fem::Model& model) {
  const auto& key = keys().objective;
  model.target = read_coefficient(table, key.target);
  model.observed = read_selector(table, key);
  model.observed_entity = read_entity(table, key.kind);
  model.weight = read_if_given(table, key.weight);
  model.side = read_side(table, key.side);
}

void read_readings(const Section& top, Problem& problem) {
  std::vector<std::string> names;
  for (const std::string& entry : top.entries(keys().sensor.name)) {
    const auto& key = keys().sensor;
    Section table = top.within(entry);
    problem.model.sensors.push_back({{read_name(table, key, names), read_place(table, key)},
                                     read_coefficient(table, key.target),
                                     table.number(key.weight, not_negative, 1),
                                     read_side(table, key.side)});
  }
  for (const std::string& entry : top.entries(keys().limit.name)) {
    const auto& key = keys().limit;
    Section table = top.within(entry);
    if (problem.model.actuators.empty()) {
      table.reject("",
                   "a limit needs [[actuator]] tables in place of [control]. For a field, a "
                   "[[sensor]] with a `side` penalises the excess");
    }
    problem.model.limits.push_back({read_name(table, key, names), read_place(table, key)});
    const auto [lower, upper] = read_range(table, key.lower, key.upper);
    if (std::isinf(lower) && std::isinf(upper)) table.reject("", "give lower or upper, or both");
    problem.options.limits.push_back(
        {names.back(), lower, upper, table.number(key.level, fraction, 0)});
  }
}

}  // namespace

void read_objective(const Section& top, Problem& problem) {
  const auto& key = keys().objective;
  read_readings(top, problem);
  Section table = top.within(key.name);
  fem::Model& model = problem.model;
  model.has_target = table.has(key.target) || (model.sensors.empty() && model.limits.empty());
  if (model.has_target) read_tracking(table, model);
  for (const Key& idle : {key.on, key.where, key.kind, key.weight, key.side}) {
    if (model.has_target || !table.has(idle)) continue;
    table.warn(idle, "has no effect without objective.target");
    table.displace(idle);
  }
  optimize::ControlCost& cost = problem.options.control;
  cost.l2 = model.actuators.empty() ? table.number(key.l2, positive)
                                    : table.number(key.l2, not_negative, 0);
  cost.l1 = table.number(key.l1, not_negative, 0);
  read_risk(table, problem);
  table.warn_of_unread(key.risk);
}

}  // namespace tutti::io
