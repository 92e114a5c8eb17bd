#include "app/optimiser.hpp"

#include <utility>

#include "app/narration.hpp"
#include "text/labels.hpp"

namespace tutti::app {

optimize::Batches Optimiser::batches() const {
  return {discrete_.grid(), discrete_.share(), [this] { return discrete_.weights(); },
          discrete_.workload().batch,
          [this](std::span<const GlobalIndex> samples) { return discrete_.assemble(samples); }};
}

void Optimiser::set_up(const Reporter& reporter) {
  if (solver_->set_up(batches())) tell_ranges(discrete_, reporter);
}

Outcome Optimiser::find_control(const io::Problem& problem, const optimize::Observer& observer,
                                std::optional<optimize::Iterate> start) {
  Outcome outcome{labelling_errors(problem.name, [&] {
    return solver_->solve(batches(), discrete_.memory().options, observer, std::move(start));
  })};
  if (outcome.iterate.state.blocks() > 0)
    save_states(problem, discrete_.share(), outcome.iterate.state, outcome);
  outcome.cycles = outcome.iterate.cycles;
  return outcome;
}

void Optimiser::complete(const io::Problem& problem, Outcome& outcome, Run& run,
                         const optimize::Observer& observer) const {
  if (problem.model.actuators.empty()) return;
  tell_ranges(discrete_, run.reporter);
  if (outcome.has_statistics && problem.saved_states.empty()) return;
  const auto should_stop = [&] {
    return observer.should_stop && observer.should_stop(outcome.iterate);
  };
  if (!outcome.actuators.empty()) {
    if (add_responses(problem, discrete_, outcome.actuators, outcome, run, should_stop)) return;
    outcome.status = optimize::Status::interrupted;
  }
  leave_unknown(discrete_, outcome);
}

Outcome optimise(const io::Problem& problem, const Discretisation& discrete, Run& run,
                 const optimize::Observer& observer) {
  Optimiser optimiser(discrete);
  optimiser.set_up(run.reporter);
  Outcome outcome = optimiser.find_control(problem, observer);
  optimiser.complete(problem, outcome, run, observer);
  return outcome;
}

optimize::Observer narrator(Run& run) {
  return {[&](const optimize::Step& step) { run.reporter.say(progress_line(step, run.seconds())); },
          {},
          BatchClock("responses", run),
          [&](const std::string& warning) { run.reporter.warn(warning); }};
}

}  // namespace tutti::app
