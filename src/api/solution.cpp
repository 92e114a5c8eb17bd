#include "api/solution.hpp"

#include <fmt/core.h>

#include <utility>

#include "app/accuracy/accurate_solve.hpp"
#include "app/narration.hpp"
#include "app/results.hpp"
#include "app/solve.hpp"

namespace tutti::api {
namespace {

/// Every group of samples holds every node, so each hands out only a share of them.
void add_nodes(const app::Discretisation& discrete, const optimize::Solution& found,
               Solution& solution) {
  const mesh::LocalMesh& mesh = discrete.mesh();
  const parallel::Communicator& groups = discrete.grid().samples;
  const std::vector<Index> places = mesh.owned_places();
  const bool is_field = found.actuators.empty();
  const Interval own = even_share(count(places), groups.rank(), groups.size());
  for (const Index place : std::span(places).subspan(own.begin, own.size())) {
    const Index node = mesh.node_at(place);
    solution.node_ids.push_back(mesh.id_at(place));
    solution.points.push_back(mesh.points[place]);
    solution.control.push_back(is_field ? found.iterate.control[node] : 0);
    solution.state_mean.push_back(found.state_mean[node]);
    solution.state_std.push_back(found.state_std[node]);
    solution.adjoint_mean.push_back(is_field ? found.adjoint_mean[node] : 0);
  }
}

void add_costs(app::Costs costs, const io::CostStatistics& statistics, Solution& solution) {
  solution.costs = std::move(costs.values);
  solution.weights = std::move(costs.weights);
  solution.cost_mean = statistics.mean.value;
  solution.cost_std = statistics.std.value;
  if (!statistics.tail) return;
  solution.value_at_risk = statistics.tail->value_at_risk.value;
  solution.cvar = statistics.tail->cvar.value;
}

void add_devices(const parallel::Communicator& groups, const app::Outcome& found,
                 const io::Summary& summary, Solution& solution) {
  for (const io::ActuatorSummary& actuator : summary.actuators)
    solution.actuators[actuator.name] = actuator.value;
  for (Index r = 0; r < count(summary.readings); ++r) {
    const io::ReadingSummary& given = summary.readings[r];
    Reading& reading = (given.limit ? solution.limits : solution.sensors)[given.name];
    reading = {groups.all_gather(found.readings[r]), given.mean, given.std};
    if (!given.limit) continue;
    reading.probability = given.limit->probability;
    reading.shadow_price = given.limit->shadow_price.value_or(0);
  }
}

}  // namespace

Solution find_solution(const io::Problem& problem, app::Discretisation& discrete, app::Run& run) {
  app::tell_sizes(discrete, run.reporter);
  const app::Outcome found = problem.accuracy
                                 ? app::solve_accurately(problem, discrete, run)
                                 : app::optimise(problem, discrete, run, app::narrator(run));
  const io::Summary summary = app::summarise_solve(problem, discrete, found, run.reporter);
  if (summary.status != optimize::Status::converged) {
    throw NotConverged(fmt::format("{}: not converged: {}", problem.name, summary.reason),
                       found.residual, found.iterate.cycles);
  }

  Solution solution;
  add_nodes(discrete, found, solution);
  add_costs(app::gather_costs(discrete, found.costs), summary.cost, solution);
  add_devices(discrete.grid().samples, found, summary, solution);
  solution.smoothing = found.smoothing;
  if (found.accuracy) {
    solution.sampling_error = found.accuracy->sampling_error;
    solution.mesh_error = found.accuracy->mesh_error;
  }
  solution.is_local = summary.is_local;
  solution.objective = found.objective;
  solution.control_norm = found.control_norm;
  solution.residual = found.residual;
  solution.newton_iterations = found.iterate.newton_iterations;
  solution.cycles = static_cast<int>(found.cycles);
  solution.warnings = run.reporter.warnings;
  return solution;
}

}  // namespace tutti::api
