#include "app/results.hpp"

#include <fmt/core.h>

#include "io/problem_file.hpp"
#include "parallel/collective_errors.hpp"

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

}  // namespace

const char* control_kind(const io::Problem& problem) {
  return problem.model.control.kind == fem::Control::Kind::boundary ? "boundary" : "volume";
}

Costs gather_costs(const Discretisation& discrete, const std::vector<double>& own_costs) {
  constexpr GlobalIndex drawn_at_once = 1024;
  std::vector<double> own_weights;
  for (const Interval range : discrete.batches(drawn_at_once)) {
    const std::vector<double> weights = discrete.inputs().sampler.draw(range).weights;
    own_weights.insert(own_weights.end(), weights.begin(), weights.end());
  }
  const parallel::Communicator& groups = discrete.grid().samples;
  return {groups.all_gather(own_costs), groups.all_gather(own_weights)};
}

io::Summary start_summary(const io::Problem& problem, const Discretisation& discrete,
                          const Costs& costs, std::optional<double> level, Reporter& reporter) {
  const mesh::MeshSummary& mesh = discrete.mesh_summary();
  const fem::Outline& outline = discrete.assembler().outline();
  io::Summary summary;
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
  summary.cost = cost_statistics(costs, level);
  warn_of_thin_tail(summary.cost, summary.samples, reporter);
  return summary;
}

Results::Results(const std::filesystem::path& folder, const io::Problem& problem,
                 const Discretisation& discrete)
    : problem_(problem),
      discrete_(discrete),
      update_(folder, discrete.grid().all),
      solution_(update_.path(io::solution_name), discrete.mesh(), discrete.grid(),
                discrete.inputs().sampler, problem.saved_states) {
  solution_.write_control_region(control_kind(problem), discrete.assembler().control_facets());
}

void Results::publish(io::Summary& summary, const Milestones& ends, const Run& run) {
  const std::string xdmf = solution_.finish();
  summary.usage = measure_usage(discrete_, ends, run);
  summary.warnings = run.reporter.warnings;
  parallel::fail_together(run.ranks, [&] {
    if (run.ranks.rank() != 0) return;
    io::write_file(update_.path(io::xdmf_name), xdmf);
    io::write_file(update_.path(io::problem_name), io::resolved_toml(problem_));
    io::write_file(update_.path(io::summary_name), io::to_json(summary));
  });
  update_.commit();
}

}  // namespace tutti::app
