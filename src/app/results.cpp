#include "app/results.hpp"

#include <fmt/core.h>

#include "io/problem_file.hpp"
#include "parallel/collective_errors.hpp"
#include "parallel/timers.hpp"

namespace tutti::app {
namespace {

void warn_of_thin_tail(const io::CostStatistics& cost, GlobalIndex samples, Reporter& reporter) {
  constexpr GlobalIndex enough = 20;
  if (!cost.tail || cost.tail->samples >= enough || samples == 1) return;
  reporter.warn(fmt::format(
      "the tail beyond level {} holds only {} of the {} samples, too few for value at risk and "
      "CVaR to mean much; use {:.0f} samples or more",
      cost.tail->level, cost.tail->samples, samples, enough / (1 - cost.tail->level)));
}

/// Of the sensors, and then of the limits.
std::vector<std::string> reading_names(const io::Problem& problem) {
  std::vector<std::string> names;
  for (const fem::Sensor& sensor : problem.model.sensors) names.push_back(sensor.name);
  for (const fem::Reading& limit : problem.model.limits) names.push_back(limit.name);
  return names;
}

void add_devices(const io::Problem& problem, const Discretisation& discrete, const Outcome& outcome,
                 const std::vector<double>& weights, io::Summary& summary) {
  const std::vector<mesh::Point>& centres = discrete.assembler().outline().centres;
  for (Index k = 0; k < count(outcome.actuators); ++k) {
    summary.actuators.push_back(
        {problem.model.actuators[k].name, outcome.actuators[k], centres[k]});
  }
  const std::vector<std::string> names = reading_names(problem);
  for (Index r = 0; r < count(outcome.readings); ++r) {
    const Costs values{discrete.grid().samples.all_gather(outcome.readings[r]), weights};
    const io::CostStatistics moments = cost_statistics(values, {});
    summary.readings.push_back({names[r], centres[count(problem.model.actuators) + r],
                                moments.mean.value, moments.std.value});
    const Index l = r - count(problem.model.sensors);
    if (l < 0) continue;
    auto& limit = summary.readings.back().limit =
        limit_statistics(values, problem.options.limits[l]);
    if (!outcome.shadow_prices.empty()) limit->shadow_price = outcome.shadow_prices[l];
  }
}

void write_solution(const io::Problem& problem, const Discretisation& discrete,
                    const Outcome& outcome, io::SolutionWriter& file) {
  constexpr GlobalIndex drawn_at_once = 1024;
  file.write_control_region(control_kind(problem), discrete.assembler().control_facets());
  if (problem.model.actuators.empty()) file.write_field("control", outcome.iterate.control);
  file.write_actuators(actuator_names(problem), outcome.actuators);
  const parallel::Communicator& ranks = discrete.grid().all;
  for (const auto& [name, field] : {std::pair("state_mean", &outcome.state_mean),
                                    {"state_std", &outcome.state_std},
                                    {"adjoint_mean", &outcome.adjoint_mean}}) {
    if (ranks.any(!field->empty())) file.write_field(name, *field);
  }
  for (const auto& [sample, state] : outcome.saved_states) file.write_state(sample, state);
  for (Index r = 0; r < count(outcome.readings); ++r)
    file.write_reading(reading_names(problem)[r], outcome.readings[r]);
  for (const Interval range : discrete.batches(drawn_at_once)) {
    const auto first = outcome.costs.begin() + (range.begin - discrete.share().begin);
    file.write_samples(range, {first, first + range.size()});
  }
}

}  // namespace

std::vector<std::string> actuator_names(const io::Problem& problem) {
  std::vector<std::string> names;
  for (const fem::Actuator& actuator : problem.model.actuators) names.push_back(actuator.name);
  return names;
}

const char* control_kind(const io::Problem& problem) {
  if (!problem.model.actuators.empty()) return "actuators";
  return problem.model.control.kind == fem::Control::Kind::boundary ? "boundary" : "volume";
}

Costs gather_costs(const Discretisation& discrete, const std::vector<double>& own_costs) {
  const parallel::Communicator& groups = discrete.grid().samples;
  return {groups.all_gather(own_costs), groups.all_gather(discrete.weights())};
}

io::Summary summarise(const io::Problem& problem, const Discretisation& discrete,
                      const Outcome& outcome, std::optional<double> level, Reporter& reporter) {
  if (!outcome.notice.empty()) reporter.warn(outcome.notice);
  const mesh::MeshSummary& mesh = discrete.mesh_summary();
  const fem::Outline& outline = discrete.assembler().outline();
  io::Summary summary;
  summary.status = outcome.status;
  summary.reason = outcome.reason;
  summary.objective = outcome.objective;
  summary.control_norm = outcome.control_norm;
  summary.smoothing = outcome.smoothing;
  summary.residual = outcome.residual;
  summary.accuracy = outcome.accuracy;
  summary.levels = outcome.levels;
  summary.level_nodes = outcome.level_nodes;
  summary.newton_iterations = outcome.iterate.newton_iterations;
  summary.linear_iterations = outcome.cycles;
  summary.history = outcome.iterate.history;
  summary.dimension = mesh.dimension;
  summary.nodes = mesh.nodes;
  summary.free_nodes = mesh.nodes - mesh.images - outline.fixed_nodes;
  summary.cells = mesh.cells;
  summary.measure = mesh.measure;
  summary.samples = discrete.samples();
  for (const auto& [name, field] : discrete.inputs().fields) {
    summary.fields[name] = {field.terms(), field.energy()};
  }
  for (const auto& entry : discrete.inputs().untruncated) summary.fields[entry.first] = {0, 1};
  summary.control_kind = control_kind(problem);
  summary.control_nodes = outline.control_nodes;
  const Costs costs = gather_costs(discrete, outcome.costs);
  add_devices(problem, discrete, outcome, costs.weights, summary);
  summary.cost = cost_statistics(costs, level);
  warn_of_thin_tail(summary.cost, summary.samples, reporter);
  return summary;
}

void publish(const std::filesystem::path& folder, const io::Problem& problem,
             const Discretisation& discrete, const Outcome& outcome, io::Summary& summary,
             const Milestones& ends, const Run& run) {
  io::FolderUpdate update(folder, run.ranks);
  const std::string xdmf = [&] {
    const parallel::PhaseTimer timer("output");
    // A solve that ended before it had the states saves none.
    const bool has_states = run.ranks.any(!outcome.saved_states.empty());
    io::SolutionWriter file(update.path(io::solution_name), discrete.mesh(), discrete.grid(),
                            discrete.inputs().sampler,
                            has_states ? problem.saved_states : std::vector<GlobalIndex>());
    write_solution(problem, discrete, outcome, file);
    return file.finish();
  }();
  summary.usage = measure_usage(discrete, ends, run);
  summary.warnings = run.reporter.warnings;
  parallel::fail_together(run.ranks, [&] {
    if (run.ranks.rank() != 0) return;
    io::write_file(update.path(io::xdmf_name), xdmf);
    io::write_file(update.path(io::problem_name), io::resolved_toml(problem));
    io::write_file(update.path(io::summary_name), io::to_json(summary));
  });
  update.commit();
}

}  // namespace tutti::app
