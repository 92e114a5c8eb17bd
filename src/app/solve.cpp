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

void write_solution(const optimize::Solution& solution, Interval share, io::SolutionWriter& file) {
  const parallel::PhaseTimer timer("output");
  file.write_field("control", solution.iterate.control);
  file.write_field("state_mean", solution.state_mean);
  file.write_field("state_std", solution.state_std);
  file.write_field("adjoint_mean", solution.adjoint_mean);
  file.write_samples(share, solution.costs, solution.iterate.state);
}

}  // namespace

optimize::Solution optimise(const io::Problem& problem, const Discretisation& discrete,
                            fem::DiscreteProblem operators, const optimize::Observer& observer,
                            std::optional<optimize::Iterate> start) {
  return labelling_errors(problem.name, [&] {
    return optimize::solve(std::move(operators), discrete.memory().options, observer,
                           std::move(start));
  });
}

io::Summary summarise(const io::Problem& problem, const Discretisation& discrete,
                      const optimize::Solution& solution, Reporter& reporter) {
  if (!solution.notice.empty()) reporter.warn(solution.notice);
  io::Summary summary = start_summary(problem, discrete, gather_costs(discrete, solution.costs),
                                      problem.level, reporter);
  summary.command = "solve";
  summary.status = solution.status;
  summary.reason = solution.reason;
  summary.objective = solution.objective;
  summary.control_norm = solution.control_norm;
  summary.residual = solution.residual;
  summary.control_shares = solution.shares;
  summary.levels = count(solution.level_nodes);
  summary.level_nodes = solution.level_nodes;
  summary.newton_iterations = solution.iterate.newton_iterations;
  summary.linear_iterations = solution.iterate.cycles;
  summary.history = solution.iterate.history;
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
  fem::DiscreteProblem operators = discrete.assemble(discrete.share());
  tell_ranges(discrete, run.reporter);

  Milestones ends{.setup = run.seconds()};
  Watch watch(checkpoint, problem.schedule, run);
  const optimize::Observer observer{
      [&](const optimize::Step& step) { run.reporter.say(progress_line(step, run.seconds())); },
      [&](const optimize::Iterate& iterate) { return watch.should_stop(iterate); }};
  const optimize::Solution solution =
      optimise(problem, discrete, std::move(operators), observer, std::move(start));
  ends.solve = run.seconds();

  io::Summary summary = summarise(problem, discrete, solution, run.reporter);
  summary.resumed_at = resumed_at;
  if (summary.status == optimize::Status::interrupted) summary.reason = watch.reason();
  Results results(request.output, problem, discrete);
  write_solution(solution, discrete.share(), results.solution());
  results.publish(summary, ends, run);
  if (summary.status == optimize::Status::converged) checkpoint.remove();
  tell_outcome(summary, request.output, run.reporter);
  return summary;
}

}  // namespace tutti::app
