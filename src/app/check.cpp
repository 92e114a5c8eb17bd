#include "app/check.hpp"

#include <fmt/core.h>

#include <cmath>

#include "app/discretisation.hpp"
#include "app/narration.hpp"
#include "data/scope.hpp"

namespace tutti::app {
namespace {

void tell_groups(const mesh::MeshSummary& mesh, const Reporter& reporter) {
  if (mesh.groups.empty()) reporter.say(fact("groups", "none"));
  for (const mesh::Group& group : mesh.groups) {
    const std::string name = group.name.empty() ? "" : io::to_toml(group.name) + ", ";
    reporter.say(fact(fmt::format("group {}", group.number),
                      name + counted(group.size, group.dimension == mesh.dimension ? "cell"
                                                 : group.points.empty()            ? "facet"
                                                                                   : "point")));
  }
  for (const mesh::View& view : mesh.views) {
    reporter.say(fact("view", fmt::format("{}, on {}", data::view_name(view),
                                          view.is_nodal ? "nodes" : "cells")));
  }
}

void tell_regions(const Discretisation& discrete, Index actuators, const Reporter& reporter) {
  const fem::Outline& outline = discrete.assembler().outline();
  const auto nodes = static_cast<double>(discrete.mesh_summary().nodes);
  const double unknowns = (2 * static_cast<double>(discrete.samples()) + 1) * nodes;
  reporter.say(fact("unknowns", fmt::format("{:.0f}", unknowns)));
  reporter.say(fact("domain", fmt::format("measure {:.8g}, of which {:.8g} is observed",
                                          outline.domain_measure, outline.observed_measure)));
  reporter.say(fact("control", actuators > 0
                                   ? counted(actuators, "actuator")
                                   : fmt::format("measure {:.8g}, on {} nodes",
                                                 outline.control_measure, outline.control_nodes)));
}

/// An integral's mean and range over the samples.
class Total {
 public:
  void add(const std::vector<double>& integrals, const std::vector<double>& weights) {
    for (Index j = 0; j < count(integrals); ++j) {
      mean_ += weights[j] * integrals[j];
      range_.add(integrals[j]);
    }
  }

  /// Collective.
  std::string describe(const parallel::Communicator& groups) const {
    const double mean = groups.sum(mean_);
    const fem::ValueRange range = range_.over(groups);
    if (!std::isfinite(mean)) return "not defined";
    if (range.least == range.most) return fmt::format("{:.6g}", range.least);
    return fmt::format("{:.6g} on average, from {}", mean, describe_range(range));
  }

 private:
  double mean_ = 0;
  fem::ValueRange range_;
};

}  // namespace

Sizes check(const io::Problem& problem, Run& run) {
  const Discretisation discrete(problem, run);
  // Random profiles are kept while they are checked.
  const GlobalIndex checked_at_once =
      discrete.workload().batch > 0 ? discrete.workload().batch : 1024;
  run.reporter.say("Checking " + problem.name);
  tell_sizes(discrete, run.reporter);
  tell_regions(discrete, count(problem.model.actuators), run.reporter);
  tell_groups(discrete.mesh_summary(), run.reporter);
  const fem::Assembler& assembler = discrete.assembler();
  Total source;
  Total neumann;
  for (const Interval range : discrete.batches(checked_at_once)) {
    const expression::Batch batch = discrete.draw(range.list());
    assembler.validate(batch);
    source.add(assembler.total_load(batch, fem::Entity::cell), batch.table.weights);
    neumann.add(assembler.total_load(batch, fem::Entity::facet), batch.table.weights);
  }
  tell_ranges(discrete, run.reporter);
  run.reporter.say(fact("total source", source.describe(discrete.grid().samples)));
  if (const std::string inflow = neumann.describe(discrete.grid().samples); inflow != "0") {
    run.reporter.say(fact("total neumann", inflow));
  }
  if (problem.accuracy) {
    run.reporter.say(
        fact("accuracy",
             "these are the first samples; a solve takes more, within the memory that is free"));
  }
  run.reporter.say("The problem is valid.");
  return {discrete.mesh_summary().nodes, discrete.samples(), discrete.memory().usual_bytes,
          discrete.memory().most_bytes};
}

}  // namespace tutti::app
