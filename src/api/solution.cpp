#include "api/solution.hpp"

#include <fmt/core.h>

#include <utility>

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
  const Interval own = even_share(count(places), groups.rank(), groups.size());
  for (const Index place : std::span(places).subspan(own.begin, own.size())) {
    const Index node = mesh.node_at(place);
    solution.node_ids.push_back(mesh.id_at(place));
    solution.points.push_back(mesh.points[place]);
    solution.control.push_back(found.iterate.control[node]);
    solution.state_mean.push_back(found.state_mean[node]);
    solution.state_std.push_back(found.state_std[node]);
    solution.adjoint_mean.push_back(found.adjoint_mean[node]);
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

}  // namespace

Solution find_solution(const io::Problem& problem, const app::Discretisation& discrete,
                       app::Run& run) {
  app::tell_sizes(discrete, run.reporter);
  const optimize::Observer observer{[&](const optimize::Step& step) {
                                      run.reporter.say(app::progress_line(step, run.seconds()));
                                    },
                                    {}};
  fem::DiscreteProblem operators = discrete.assemble(discrete.share());
  app::tell_ranges(discrete, run.reporter);
  const optimize::Solution found = app::optimise(problem, discrete, std::move(operators), observer);
  const io::Summary summary = app::summarise(problem, discrete, found, run.reporter);
  if (summary.status != optimize::Status::converged) {
    throw NotConverged(fmt::format("{}: not converged: {}", problem.name, summary.reason),
                       found.residual, found.iterate.cycles);
  }

  Solution solution;
  add_nodes(discrete, found, solution);
  add_costs(app::gather_costs(discrete, found.costs), summary.cost, solution);
  solution.objective = found.objective;
  solution.control_norm = found.control_norm;
  solution.residual = found.residual;
  solution.newton_iterations = found.iterate.newton_iterations;
  solution.cycles = found.iterate.cycles;
  solution.warnings = run.reporter.warnings;
  return solution;
}

}  // namespace tutti::api
