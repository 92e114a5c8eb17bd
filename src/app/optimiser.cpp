#include "app/optimiser.hpp"

#include <utility>

#include "app/narration.hpp"
#include "text/labels.hpp"

namespace tutti::app {

void Optimiser::set_up(const Reporter& reporter) {
  if (field_ || operators_ || !discrete_.memory().options.actuators.empty()) return;
  operators_ = discrete_.assemble(discrete_.share().list());
  tell_ranges(discrete_, reporter);
}

Outcome Optimiser::find_control(const io::Problem& problem, const optimize::Observer& observer,
                                std::optional<optimize::Iterate> start) {
  const optimize::Options& options = discrete_.memory().options;
  Outcome outcome;
  if (options.actuators.empty()) {
    set_up({});
    outcome = {labelling_errors(problem.name, [&] {
      if (!field_) field_.emplace(*std::exchange(operators_, std::nullopt), options);
      return field_->solve(options, observer, std::move(start));
    })};
    save_states(problem, discrete_.share(), outcome.iterate.state, outcome);
  } else {
    const optimize::Batches batches{
        discrete_.grid(), discrete_.share(), discrete_.weights(), discrete_.workload().batch,
        [&](std::span<const GlobalIndex> samples) { return discrete_.assemble(samples); }};
    outcome = {optimize::solve(batches, options, observer, std::move(start))};
  }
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

optimize::Observer narrator(const Run& run) {
  return {[&](const optimize::Step& step) { run.reporter.say(progress_line(step, run.seconds())); },
          {},
          BatchClock("responses", run)};
}

}  // namespace tutti::app
