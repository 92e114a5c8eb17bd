#include "io/summary.hpp"

#include <fstream>
#include <nlohmann/json.hpp>

namespace tutti::io {
namespace {

using Json = nlohmann::ordered_json;

Json describe(const Spread& spread) {
  return {{"min", spread.min}, {"mean", spread.mean}, {"max", spread.max}};
}

Json describe(const FieldSummary& field) {
  return {{"terms", field.terms}, {"variance_kept", field.variance_kept}};
}

template <class T>
Json describe(const std::map<std::string, T>& items) {
  Json json = Json::object();
  for (const auto& [name, item] : items) json[name] = describe(item);
  return json;
}

Json describe(const CostStatistics& cost) {
  Json json;
  Json errors;
  const auto add = [&](const char* name, const Estimate& estimate) {
    json[name] = estimate.value;
    errors[name] = estimate.standard_error;
  };
  add("mean", cost.mean);
  add("std", cost.std);
  if (cost.tail) {
    json["level"] = cost.tail->level;
    add("value_at_risk", cost.tail->value_at_risk);
    add("cvar", cost.tail->cvar);
    json["tail_samples"] = cost.tail->samples;
  }
  json["standard_errors"] = errors;
  return json;
}

Json describe(const std::vector<optimize::Step>& history) {
  Json json = Json::array();
  for (const optimize::Step& step : history) {
    json.push_back({{"newton_iteration", step.newton_iteration},
                    {"linear_iterations", step.cycles},
                    {"residual", step.residual},
                    {"step_length", step.step_length},
                    {"parameter", step.parameter}});
  }
  return json;
}

Json describe(const Accuracy& accuracy) {
  Json json = Json::object();
  if (accuracy.sampling_error) json["sampling_error"] = *accuracy.sampling_error;
  if (accuracy.mesh_error) json["mesh_error"] = *accuracy.mesh_error;
  if (!accuracy.limited_by().empty()) json["limited_by"] = accuracy.limited_by();
  if (!accuracy.tolerance) return json;
  json["tolerance"] = *accuracy.tolerance;
  json["formed_by"] = accuracy.is_combined ? "combination" : "one solve";
  for (const Accuracy::Level& level : accuracy.levels) {
    json["levels"].push_back({{"nodes", level.nodes}, {"samples", level.samples}});
  }
  return json;
}

void add_devices(Json& json, const Summary& summary) {
  for (const ActuatorSummary& actuator : summary.actuators) {
    json["actuators"][actuator.name] = actuator.value;
    json["actuator_centres"][actuator.name] = actuator.centre;
  }
  for (const ReadingSummary& reading : summary.readings) {
    Json& entry = json[reading.limit ? "limits" : "sensors"][reading.name];
    entry = {{"mean", reading.mean}, {"std", reading.std}, {"centre", reading.centre}};
    if (!reading.limit) continue;
    const ReadingSummary::Limit& limit = *reading.limit;
    entry["level"] = limit.bounds.level;
    const auto add_bound = [&](const std::string& name, double bound,
                               const std::optional<double>& reached) {
      if (std::isfinite(bound))
        entry.update({{name, bound}, {name + "_tail_mean", reached.value_or(std::nan(""))}});
    };
    add_bound("lower", limit.bounds.lower, limit.worst_low);
    add_bound("upper", limit.bounds.upper, limit.worst_high);
    entry["probability"] = limit.probability;
    entry["probability_interval"] = limit.interval;
    if (limit.shadow_price) entry["shadow_price"] = *limit.shadow_price;
  }
}

void add_problem(Json& json, const Summary& summary) {
  json["nodes"] = summary.nodes;
  json["samples"] = summary.samples;
  json["mesh"] = {{"dimension", summary.dimension},
                  {"cells", summary.cells},
                  {"free_nodes", summary.free_nodes},
                  {"measure", summary.measure}};
  json["fields"] = describe(summary.fields);
  json["control"] = {{"kind", summary.control_kind}, {"nodes", summary.control_nodes}};
  if (const auto& shares = summary.control_shares) {
    json["control"]["share_at_zero"] = shares->zero;
    json["control"]["share_at_lower"] = shares->lower;
    json["control"]["share_at_upper"] = shares->upper;
  }
}

void add_usage(Json& json, const Usage& usage) {
  json["layout"] = {
      {"ranks", usage.ranks}, {"sample_groups", usage.sample_groups}, {"threads", usage.threads}};
  json["seconds"] = usage.seconds;
  json["phases"] = describe(usage.phases);
  json["communication"] = describe(usage.communication);
  json["load_balance"] = usage.load_balance;
  json["peak_memory_bytes"] = usage.peak_memory_bytes;
  json["predicted_memory_bytes"] = usage.predicted_memory_bytes;
  json["most_memory_bytes"] = usage.most_memory_bytes;
  json["rank_memory_bytes"] = {{"peak", describe(usage.rank_memory_bytes)},
                               {"start_up", describe(usage.start_up_memory_bytes)}};
}

}  // namespace

const char* program_version() { return TUTTI_VERSION; }

const char* status_name(optimize::Status status) {
  if (status == optimize::Status::converged) return "converged";
  return status == optimize::Status::interrupted ? "interrupted" : "not-converged";
}

std::string to_json(const Summary& summary) {
  Json json = {{"format_version", results_format_version},
               {"version", program_version()},
               {"command", summary.command},
               {"status", status_name(summary.status)}};
  if (!summary.reason.empty()) json["reason"] = summary.reason;
  json["objective"] = summary.objective;
  json["control_norm"] = summary.control_norm;
  json["residual"] = summary.residual;
  if (summary.smoothing > 0) json["smoothing"] = summary.smoothing;
  if (summary.command == "solve") json["minimum"] = summary.is_local ? "local" : "global";
  if (summary.accuracy) json["accuracy"] = describe(*summary.accuracy);
  json["cost"] = describe(summary.cost);
  add_devices(json, summary);
  add_problem(json, summary);
  json["levels"] = summary.levels;
  json["level_nodes"] = summary.level_nodes;
  json["newton_iterations"] = summary.newton_iterations;
  json["linear_iterations"] = summary.linear_iterations;
  json["resumed_at"] = summary.resumed_at;
  add_usage(json, summary.usage);
  json["warnings"] = summary.warnings;
  json["history"] = describe(summary.history);
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::string summary_entry(const std::filesystem::path& file, const std::string& key) {
  std::ifstream stream(file);
  const Json json = Json::parse(stream, nullptr, false);
  const auto entry = json.find(key);
  return entry != json.end() && entry->is_string() ? entry->get<std::string>() : "";
}

std::optional<double> summary_number(const std::filesystem::path& file, const std::string& path) {
  std::ifstream stream(file);
  const Json json = Json::parse(stream, nullptr, false);
  const Json::json_pointer entry(path);
  if (!json.contains(entry) || !json[entry].is_number()) return {};
  return json[entry].get<double>();
}

}  // namespace tutti::io
