#include "app/evaluate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "app/moments.hpp"
#include "app/narration.hpp"
#include "app/results.hpp"
#include "optimize/evaluate.hpp"
#include "optimize/risk.hpp"
#include "optimize/solve.hpp"
#include "parallel/collective_errors.hpp"
#include "tutti/errors.hpp"

namespace tutti::app {
namespace {

namespace fs = std::filesystem;

constexpr double default_level = 0.95;

fs::path find_control_file(const EvaluateRequest& request, const parallel::Communicator& ranks) {
  fs::path file;
  parallel::fail_together(ranks, [&] {
    std::error_code absent;
    file = fs::is_regular_file(request.control, absent) ? request.control
                                                        : request.control / io::solution_name;
    if (!fs::exists(file, absent)) {
      throw InputError(
          fmt::format("--control: there is no '{}'; give the folder that tutti solve "
                      "wrote",
                      file.string()));
    }
    if (fs::equivalent(file, request.output / io::solution_name, absent)) {
      throw InputError(
          fmt::format("--output: the results would replace the control in '{}'; "
                      "choose another folder",
                      request.output.string()));
    }
  });
  return file;
}

ensemble::NodalVector load_control(const fs::path& file, const io::Problem& problem,
                                   const Discretisation& discrete) {
  io::StoredControl control = io::read_control(file, discrete.mesh(), discrete.grid());
  if (!control.kind.empty() && control.kind != control_kind(problem)) {
    throw InputError(fmt::format("{}: control.kind: it is \"{}\", but '{}' holds a {} control",
                                 problem.name, control_kind(problem), file.string(), control.kind));
  }
  return std::move(control.values);
}

void warn_if_infeasible(const ensemble::NodalVector& control, const ensemble::NodalVector& measure,
                        const optimize::ControlCost& cost, Run& run) {
  bool outside_region = false;
  bool outside_bounds = false;
  for (Index node = 0; node < count(control); ++node) {
    const double value = control[node];
    outside_region |= measure[node] == 0 && value != 0;
    outside_bounds |= measure[node] > 0 && (value < cost.lower || value > cost.upper);
  }
  if (run.ranks.any(outside_region)) {
    run.reporter.warn(
        "the stored control reaches beyond this problem's control region, and has "
        "no effect there");
  }
  if (run.ranks.any(outside_bounds)) {
    run.reporter.warn("the stored control breaks this problem's bounds, and is used as it is");
  }
}

/// What the batches come to.
struct Tally {
  NodalMoments states;
  std::vector<double> costs = {};
  GlobalIndex cycles = 0;
  double residual = 0;
  double rounding_error = 0;
  bool converged = true;
  optimize::Response last = {};
};

Tally respond_in_batches(const io::Problem& problem, const Discretisation& discrete,
                         const ensemble::NodalVector& control, io::SolutionWriter& file, Run& run) {
  constexpr Index progress_lines = 20;
  const std::vector<Interval> batches = discrete.batches(discrete.workload().batch);
  Tally tally{NodalMoments(discrete.mesh().owned_nodes)};
  for (Index k = 0; k < count(batches); ++k) {
    fem::DiscreteProblem operators = discrete.assemble(batches[k]);
    if (k == 0)
      warn_if_infeasible(control, operators.control_measure, problem.options.control, run);
    const std::vector<double> weights = operators.weights.to_vector();
    optimize::Response response =
        optimize::respond(std::move(operators), control, discrete.memory().options);
    const ensemble::Field<double> states = std::move(response.state);
    file.write_samples(batches[k], response.costs, states);
    tally.states.add(states, weights);
    tally.costs.insert(tally.costs.end(), response.costs.begin(), response.costs.end());
    tally.cycles += response.cycles;
    if (!(response.residual <= tally.residual)) tally.residual = response.residual;
    tally.rounding_error = std::max(tally.rounding_error, response.rounding_error);
    tally.converged &= response.converged;
    tally.last = std::move(response);
    if ((k + 1) % (1 + count(batches) / progress_lines) == 0) {
      run.reporter.say(fmt::format("  batch {:>4} of {}  residual {:.3e}  {:7.2f} s", k + 1,
                                   batches.size(), tally.last.residual, run.seconds()));
    }
  }
  tally.states.merge(discrete.grid().samples);
  return tally;
}

io::Summary summarise_tally(const io::Problem& problem, const Discretisation& discrete,
                            const Tally& tally, Reporter& reporter) {
  if (tally.converged && tally.rounding_error > 0) {
    reporter.warn(optimize::rounding_notice(
        tally.residual, fmt::format("the states are good to about {:.0e}", tally.rounding_error)));
  }
  const Costs costs = gather_costs(discrete, tally.costs);
  io::Summary summary =
      start_summary(problem, discrete, costs, problem.level.value_or(default_level), reporter);
  summary.command = "evaluate";
  summary.objective = optimize::Risk(problem.options.risk).value(costs.values, costs.weights) +
                      tally.last.control_cost;
  summary.control_norm = tally.last.control_norm;
  summary.residual = tally.residual;
  summary.levels = tally.last.levels;
  summary.linear_iterations = tally.cycles;
  if (tally.converged && std::isfinite(summary.objective)) {
    summary.status = optimize::Status::converged;
  } else {
    summary.reason = "the state equations of some samples did not reach solver.tolerance";
  }
  return summary;
}

}  // namespace

io::Summary evaluate(const io::Problem& problem, const EvaluateRequest& request, Run& run) {
  const fs::path control_file = find_control_file(request, run.ranks);
  io::check_output_folder(request.output, problem.name, run.ranks);
  const Discretisation discrete(problem, run, Discretisation::Holding::one_batch);
  const ensemble::NodalVector control = load_control(control_file, problem, discrete);
  run.reporter.say(fmt::format("Evaluating {} on {}", control_file.string(), problem.name));
  tell_sizes(discrete, run.reporter);

  Results results(request.output, problem, discrete);
  Milestones ends{.setup = run.seconds()};
  const Tally tally = respond_in_batches(problem, discrete, control, results.solution(), run);
  ends.solve = run.seconds();
  tell_ranges(discrete, run.reporter);

  io::Summary summary = summarise_tally(problem, discrete, tally, run.reporter);
  results.solution().write_field("control", control);
  results.solution().write_field("state_mean", tally.states.mean());
  results.solution().write_field("state_std", tally.states.deviation());
  results.publish(summary, ends, run);
  tell_outcome(summary, request.output, run.reporter);
  return summary;
}

}  // namespace tutti::app
