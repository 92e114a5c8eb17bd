#include "app/solve.hpp"

#include <fmt/core.h>

#include "app/narration.hpp"
#include "app/results.hpp"
#include "io/checkpoint.hpp"
#include "io/problem_file.hpp"
#include "parallel/collective_errors.hpp"
#include "parallel/timers.hpp"
#include "text/labels.hpp"

namespace tutti::app {
namespace {

/// Saves the iterate when that is due, and stops the solve on a request or at its time limit.
class Watch {
 public:
  Watch(const io::Checkpoint& checkpoint, const io::Schedule& schedule, const Run& run)
      : checkpoint_(checkpoint), schedule_(schedule), run_(run), last_saved_(run.seconds()) {}

  bool should_stop(const optimize::Iterate& iterate) {
    need_ = static_cast<Need>(run_.ranks.max(static_cast<int>(own_need())));
    if (need_ == Need::nothing) return false;
    const parallel::PhaseTimer timer("checkpoint");
    checkpoint_.save(iterate);
    last_saved_ = run_.seconds();
    run_.reporter.say(fmt::format("  checkpoint after {} cycles", iterate.cycles));
    return need_ != Need::checkpoint;
  }

  std::string reason() const {
    return fmt::format(
        "stopped {} with a checkpoint; continue with --resume",
        need_ == Need::stop_for_time ? "at solver.time_limit_seconds" : "by a signal");
  }

 private:
  enum class Need { nothing, checkpoint, stop_for_time, stop_on_request };

  Need own_need() const {
    const double now = run_.seconds();
    if (run_.stop_requested()) return Need::stop_on_request;
    if (now >= schedule_.time_limit_seconds) return Need::stop_for_time;
    return now - last_saved_ >= schedule_.checkpoint_seconds ? Need::checkpoint : Need::nothing;
  }

  const io::Checkpoint& checkpoint_;
  const io::Schedule& schedule_;
  const Run& run_;
  double last_saved_;
  Need need_ = Need::nothing;
};

std::string shared_fingerprint(const io::Problem& problem, const parallel::Communicator& ranks) {
  std::string fingerprint;
  parallel::fail_together(ranks, [&] {
    if (ranks.rank() == 0) fingerprint = io::fingerprint(problem);
  });
  ranks.broadcast(fingerprint);
  return fingerprint;
}

std::optional<optimize::Iterate> resume(const io::Checkpoint& checkpoint,
                                        const Reporter& reporter) {
  const parallel::PhaseTimer timer("checkpoint");
  std::optional<optimize::Iterate> start = checkpoint.load();
  reporter.say(start ? fmt::format("Resuming after {} cycles.", start->cycles)
                     : "There is no checkpoint to resume; starting afresh.");
  return start;
}

Outcome optimise_field(const io::Problem& problem, const Discretisation& discrete, Run& run,
                       const optimize::Observer& observer, std::optional<optimize::Iterate> start,
                       const std::function<void()>& on_assembled) {
  fem::DiscreteProblem operators = discrete.assemble(discrete.share());
  tell_ranges(discrete, run.reporter);
  if (on_assembled) on_assembled();
  Outcome outcome{labelling_errors(problem.name, [&] {
    return optimize::solve(std::move(operators), discrete.memory().options, observer,
                           std::move(start));
  })};
  outcome.cycles = outcome.iterate.cycles;
  outcome.levels = count(outcome.level_nodes);
  save_states(problem, discrete.share(), outcome.iterate.state, outcome);
  return outcome;
}

Outcome optimise_actuators(const io::Problem& problem, const Discretisation& discrete, Run& run,
                           const optimize::Observer& observer,
                           std::optional<optimize::Iterate> start,
                           const std::function<void()>& on_assembled) {
  if (on_assembled) on_assembled();
  const optimize::Batches batches{discrete.grid(), discrete.share(), discrete.workload().batch,
                                  [&](Interval range) { return discrete.assemble(range); }};
  Outcome outcome{optimize::solve(batches, discrete.memory().options, observer, std::move(start))};
  outcome.cycles = outcome.iterate.cycles;
  tell_ranges(discrete, run.reporter);
  const auto should_stop = [&] {
    return observer.should_stop && observer.should_stop(outcome.iterate);
  };
  if (!outcome.actuators.empty()) {
    if (add_responses(problem, discrete, outcome.actuators, outcome, run, should_stop))
      return outcome;
    outcome.status = optimize::Status::interrupted;
  }
  outcome.objective = outcome.control_norm = std::nan("");
  outcome.costs.assign(discrete.share().size(), outcome.objective);
  return outcome;
}

}  // namespace

Outcome optimise(const io::Problem& problem, const Discretisation& discrete, Run& run,
                 const optimize::Observer& observer, std::optional<optimize::Iterate> start,
                 const std::function<void()>& on_assembled) {
  const auto method = problem.model.actuators.empty() ? optimise_field : optimise_actuators;
  return method(problem, discrete, run, observer, std::move(start), on_assembled);
}

optimize::Observer narrator(const Run& run) {
  return {[&](const optimize::Step& step) { run.reporter.say(progress_line(step, run.seconds())); },
          {},
          [&](Index done, Index total) { tell_of_batch(done, total, run); }};
}

io::Summary summarise_solve(const io::Problem& problem, const Discretisation& discrete,
                            const Outcome& outcome, Reporter& reporter) {
  io::Summary summary = summarise(problem, discrete, outcome, problem.level, reporter);
  summary.command = "solve";
  if (problem.model.actuators.empty()) summary.control_shares = outcome.shares;
  const optimize::RiskOptions& risk = problem.options.risk;
  summary.is_local = !problem.model.is_linear() ||
                     (risk.kind == optimize::RiskKind::mean_variance && risk.aversion > 0);
  return summary;
}

io::Summary solve(const io::Problem& problem, const SolveRequest& request, Run& run) {
  io::check_output_folder(request.output, problem.name, run.ranks);
  const Discretisation discrete(problem, run);
  run.reporter.say("Solving " + problem.name);
  tell_sizes(discrete, run.reporter);
  const io::Checkpoint checkpoint(request.output, shared_fingerprint(problem, run.ranks),
                                  discrete.mesh(), discrete.grid(), discrete.samples());
  auto start = request.resume ? resume(checkpoint, run.reporter) : std::nullopt;
  const int resumed_at = start ? start->cycles : 0;

  Milestones ends;
  Watch watch(checkpoint, problem.schedule, run);
  optimize::Observer observer = narrator(run);
  observer.should_stop = [&](const optimize::Iterate& iterate) {
    return watch.should_stop(iterate);
  };
  const Outcome outcome = optimise(problem, discrete, run, observer, std::move(start),
                                   [&] { ends.setup = run.seconds(); });
  ends.solve = run.seconds();

  io::Summary summary = summarise_solve(problem, discrete, outcome, run.reporter);
  summary.resumed_at = resumed_at;
  if (summary.status == optimize::Status::interrupted) summary.reason = watch.reason();
  publish(request.output, problem, discrete, outcome, summary, ends, run);
  if (summary.status == optimize::Status::converged) checkpoint.remove();
  tell_outcome(summary, request.output, run.reporter);
  return summary;
}

}  // namespace tutti::app
