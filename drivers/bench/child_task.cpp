#include "bench/child_task.hpp"

#include <cmath>

#include "app/host.hpp"
#include "bench/peers/optimisers.hpp"
#include "bench/report.hpp"
#include "io/problem_file.hpp"
#include "io/solution_file.hpp"

namespace tutti::bench {
namespace {

constexpr bool has_cholmod = TUTTI_HAS_CHOLMOD;
constexpr bool has_rol = TUTTI_HAS_ROL;

/// In the Euclidean norm of the nodal values, and relative unless the reference is zero.
double distance(Vector control, const Vector& reference) {
  add(-1, reference, control);
  return std::sqrt(dot(control, control) / (is_zero(reference) ? 1 : dot(reference, reference)));
}

Vector stored_control(const std::string& file, const app::Discretisation& discrete) {
  return io::read_control(file, discrete.mesh(), discrete.grid()).values;
}

std::unique_ptr<SampleSolvers> make_solvers(const Options& options,
                                            [[maybe_unused]] int dimension) {
  if constexpr (has_cholmod) {
    if (options.child_task.role != "muelu") return cholmod_solvers(dimension);
  }
  return muelu_solvers(options.muelu_settings);
}

Optimum minimise(ReducedProblem& problem, const Goal& goal,
                 [[maybe_unused]] const Options& options) {
  if constexpr (has_rol) {
    if (options.child_task.role == "rol")
      return minimise_by_rol(problem, goal, options.rol_settings);
  }
  return minimise_by_cg(problem, goal);
}

Report run_peer(const io::Problem& problem, const app::Discretisation& discrete,
                const Vector& reference, const Options& options) {
  ReducedProblem reduced(discrete, problem.options,
                         make_solvers(options, discrete.mesh_summary().dimension));
  const auto error = [&](const Vector& control) {
    Vector nodal(reference.size());
    for (Index k = 0; k < count(control); ++k) nodal[reduced.control_nodes()[k]] = control[k];
    return distance(nodal, reference);
  };
  const Optimum optimum = minimise(reduced, {error, options.child_task.accuracy}, options);
  return {{"objective", optimum.objective},
          {"control_error", error(optimum.control)},
          {"linear_iterations", reduced.solves_per_sample()},
          {"peak_memory_bytes", discrete.grid().all.sum(app::peak_resident_bytes())}};
}

}  // namespace

std::string why_peer_cannot_solve(const std::string& peer, const io::Problem& problem,
                                  const Options& options) {
  if (peer == "external") return options.external.empty() ? "--external is not given" : "";
  if (peer != "muelu" && !has_cholmod) return "this build has no CHOLMOD";
  const optimize::ControlCost& cost = problem.options.control;
  if (cost.l1 > 0) return "it takes no L1 term";
  if (peer == "rol") {
    if (!has_rol) return "this build has no ROL";
    return problem.model.control.mass == fem::Control::Mass::lumped ? "" : "it needs a lumped mass";
  }
  if (std::isfinite(cost.lower) || std::isfinite(cost.upper)) return "it takes no bounds";
  return optimize::Risk(problem.options.risk).is_neutral() ? "" : "it minimises only the mean";
}

void run_child_task(const Options& options, app::Run& run) {
  const ChildTask& task = options.child_task;
  const io::Problem problem = io::read_problem(options.targets[0], options.overrides, run.ranks);
  run.sample_groups = run.ranks.size();
  const app::Discretisation discrete(problem, run, app::Discretisation::Holding::one_batch);
  const Vector reference = stored_control(task.reference, discrete);
  const Report report =
      task.role == "distance"
          ? Report{{"control_error", distance(stored_control(task.control, discrete), reference)}}
          : run_peer(problem, discrete, reference, options);
  if (run.ranks.rank() == 0) write_report(report, task.report);
}

}  // namespace tutti::bench
