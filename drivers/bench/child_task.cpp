#include "bench/child_task.hpp"

#include <utility>

#include "app/host.hpp"
#include "app/results.hpp"
#include "bench/peers/optimisers.hpp"
#include "bench/report.hpp"
#include "io/problem_file.hpp"
#include "io/solution_file.hpp"

namespace tutti::bench {
namespace {

constexpr bool has_suitesparse = TUTTI_HAS_SUITESPARSE;
constexpr bool has_rol = TUTTI_HAS_ROL;

/// In the Euclidean norm, and relative unless the reference is zero.
double distance(Vector control, const Vector& reference) {
  add(-1, reference, control);
  return norm(control) / (is_zero(reference) ? 1 : norm(reference));
}

Vector stored_control(const std::string& file, const io::Problem& problem,
                      const app::Discretisation& discrete) {
  if (!problem.model.actuators.empty()) {
    return io::read_actuators(file, app::actuator_names(problem), discrete.grid().all);
  }
  return io::read_control(file, discrete.mesh(), discrete.grid()).values;
}

std::unique_ptr<SampleSolvers> make_solvers(const Options& options, [[maybe_unused]] bool has_flow,
                                            [[maybe_unused]] int dimension) {
  if constexpr (has_suitesparse) {
    if (has_flow) return dimension < 3 ? klu_solvers() : umfpack_solvers();
    if (options.child_task.role != "muelu") return cholmod_solvers(dimension);
  }
  return muelu_solvers(options.muelu_settings);
}

Optimum minimise(ReducedProblem& problem, const Goal& goal,
                 [[maybe_unused]] const Options& options) {
  if constexpr (has_rol) {
    if (options.child_task.role.starts_with("rol")) {
      return minimise_by_rol(problem, goal, options.rol_settings);
    }
  }
  return minimise_by_cg(problem, goal);
}

Report run_peer(const io::Problem& problem, const app::Discretisation& discrete,
                const Vector& reference, const Options& options) {
  const auto make_costs =
      options.child_task.role == "rol-condensed" ? condensed_costs : adjoint_costs;
  auto solvers = make_solvers(options, problem.model.has_flow(), discrete.mesh_summary().dimension);
  ReducedProblem reduced(discrete, problem.options, make_costs(discrete, std::move(solvers)));
  const auto error = [&](const Vector& control) {
    Vector whole(reference.size());
    for (Index k = 0; k < count(control); ++k) whole[reduced.control_positions()[k]] = control[k];
    return distance(whole, reference);
  };
  const Optimum optimum = minimise(reduced, {error, options.child_task.accuracy}, options);
  return {{"objective", optimum.objective},
          {"control_error", error(optimum.control)},
          {"linear_iterations", reduced.solves_per_sample()},
          {"peak_memory_bytes", discrete.grid().all.sum(app::peak_resident_bytes())}};
}

}  // namespace

void run_child_task(const Options& options, app::Run& run) {
  const ChildTask& task = options.child_task;
  const io::Problem problem = io::read_problem(options.targets[0], options.overrides, run.ranks);
  run.sample_groups = run.ranks.size();
  const app::Discretisation discrete(problem, run, app::Discretisation::Holding::one_batch);
  const Vector reference = stored_control(task.reference, problem, discrete);
  const Report report =
      task.role == "distance"
          ? Report{{"control_error",
                    distance(stored_control(task.control, problem, discrete), reference)}}
          : run_peer(problem, discrete, reference, options);
  if (run.ranks.rank() == 0) write_report(report, task.report);
}

}  // namespace tutti::bench
