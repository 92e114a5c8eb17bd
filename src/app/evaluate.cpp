#include "app/evaluate.hpp"

#include <fmt/core.h>

#include "app/accuracy/estimate.hpp"
#include "app/narration.hpp"
#include "app/results.hpp"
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
                                   const Discretisation& discrete, Reporter& reporter) {
  if (!problem.model.actuators.empty()) {
    ensemble::NodalVector values =
        io::read_actuators(file, actuator_names(problem), discrete.grid().all);
    if (const GlobalIndex left_out = io::count_actuators(file, discrete.grid().all) - count(values);
        left_out > 0) {
      reporter.warn(fmt::format("this problem leaves out {} of the stored control",
                                counted(left_out, "actuator")));
    }
    return values;
  }
  io::StoredControl control = io::read_control(file, discrete.mesh(), discrete.grid());
  if (!control.kind.empty() && control.kind != control_kind(problem)) {
    throw InputError(fmt::format("{}: control.kind: it is \"{}\", but '{}' holds a {} control",
                                 problem.name, control_kind(problem), file.string(), control.kind));
  }
  return std::move(control.values);
}

}  // namespace

io::Summary evaluate(const io::Problem& problem, const EvaluateRequest& request, Run& run) {
  const fs::path control_file = find_control_file(request, run.ranks);
  io::check_output_folder(request.output, problem.name, run.ranks);
  Discretisation discrete(problem, run, Discretisation::Holding::one_batch);
  const ensemble::NodalVector control = load_control(control_file, problem, discrete, run.reporter);
  run.reporter.say(fmt::format("Evaluating {} on {}", control_file.string(), problem.name));
  tell_sizes(discrete, run.reporter);

  Milestones ends{.setup = run.seconds()};
  Outcome outcome;
  outcome.status = optimize::Status::converged;
  (problem.model.actuators.empty() ? outcome.iterate.control : outcome.actuators) = control;
  const auto should_stop = [&] { return run.ranks.any(run.stop_requested()); };
  if (!add_responses(problem, discrete, control, outcome, run, should_stop)) {
    io::Summary stopped;
    stopped.status = optimize::Status::interrupted;
    stopped.reason = "stopped on request, with no results";
    return stopped;
  }
  if (request.estimates && outcome.status == optimize::Status::converged) {
    outcome.accuracy = estimate_errors(problem, discrete, control, run);
    if (!outcome.accuracy->sampling_error && !outcome.accuracy->mesh_error) {
      outcome.status = optimize::Status::not_converged;
      outcome.reason = "neither error could be estimated";
    }
  }
  ends.solve = run.seconds();
  tell_ranges(discrete, run.reporter);

  io::Summary summary =
      summarise(problem, discrete, outcome, problem.level.value_or(default_level), run.reporter);
  summary.command = request.estimates ? "estimate" : "evaluate";
  publish(request.output, problem, discrete, outcome, summary, ends, run);
  tell_outcome(summary, request.output, run.reporter);
  return summary;
}

}  // namespace tutti::app
