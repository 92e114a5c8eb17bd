#include "app/solve.hpp"

#include <fmt/core.h>

#include <utility>

#include "app/accuracy/accurate_solve.hpp"
#include "app/narration.hpp"
#include "app/results.hpp"
#include "app/watch.hpp"
#include "parallel/timers.hpp"

namespace tutti::app {
namespace {

std::optional<optimize::Iterate> resume(const io::Checkpoint& checkpoint,
                                        const Reporter& reporter) {
  const parallel::PhaseTimer timer("checkpoint");
  std::optional<optimize::Iterate> start = checkpoint.load();
  reporter.say(start ? fmt::format("Resuming after {} cycles.", start->cycles)
                     : "There is no checkpoint to resume; starting afresh.");
  return start;
}

Outcome solve_once(const io::Problem& problem, bool resumes, Watch& watch, Run& run, Legacy& legacy,
                   Milestones& ends) {
  std::optional<optimize::Iterate> start = std::exchange(legacy.guess, std::nullopt);
  if (auto saved = resumes ? resume(watch.checkpoint(), run.reporter) : std::nullopt)
    start = std::move(saved);
  const int resumed_at = start ? start->cycles : 0;
  if (!legacy.optimiser) legacy.optimiser = std::make_unique<Optimiser>(*legacy.discrete);
  legacy.optimiser->set_up(run.reporter);
  ends.setup = run.seconds();

  optimize::Observer observer = narrator(run);
  observer.should_stop = [&](const optimize::Iterate& iterate) {
    return watch.should_stop(iterate);
  };
  Outcome outcome = legacy.optimiser->find_control(problem, observer, std::move(start));
  legacy.optimiser->complete(problem, outcome, run, observer);
  outcome.resumed_at = resumed_at;
  return outcome;
}

}  // namespace

io::Summary summarise_solve(const io::Problem& problem, const Discretisation& discrete,
                            const Outcome& outcome, Reporter& reporter) {
  io::Summary summary = summarise(problem, discrete, outcome, problem.level, reporter);
  summary.command = "solve";
  summary.resumed_at = outcome.resumed_at;
  if (problem.model.actuators.empty()) summary.control_shares = outcome.shares;
  const optimize::RiskOptions& risk = problem.options.risk;
  summary.is_local = !problem.model.is_linear() ||
                     (risk.kind == optimize::RiskKind::mean_variance && risk.aversion > 0);
  return summary;
}

io::Summary solve(const io::Problem& problem, const SolveRequest& request, Run& run,
                  Legacy& legacy) {
  io::check_output_folder(request.output, problem.name, run.ranks);
  if (!legacy.discrete) legacy.discrete = std::make_unique<Discretisation>(problem, run);
  Discretisation& discrete = *legacy.discrete;
  run.reporter.say("Solving " + problem.name);
  tell_sizes(discrete, run.reporter);

  Watch watch(request.output, problem, discrete, run);
  Milestones ends{.setup = run.seconds()};
  Outcome outcome = problem.accuracy
                        ? solve_accurately(problem, discrete, run, {&watch, request.resume})
                        : solve_once(problem, request.resume, watch, run, legacy, ends);
  ends.solve = run.seconds();
  if (!legacy.is_wanted) legacy.optimiser.reset();

  io::Summary summary = summarise_solve(problem, discrete, outcome, run.reporter);
  if (summary.status == optimize::Status::interrupted) summary.reason = watch.reason();
  publish(request.output, problem, discrete, outcome, summary, ends, run);
  if (summary.status == optimize::Status::converged) {
    watch.checkpoint().remove();
    legacy.guess = optimize::as_guess(std::move(outcome));
  }
  tell_outcome(summary, request.output, run.reporter);
  return summary;
}

io::Summary solve(const io::Problem& problem, const SolveRequest& request, Run& run) {
  Legacy legacy;
  return solve(problem, request, run, legacy);
}

}  // namespace tutti::app
