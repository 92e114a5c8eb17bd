#include <fmt/core.h>

#include "app/accuracy/combination.hpp"
#include "app/accuracy/first_samples.hpp"
#include "app/accuracy/methods.hpp"
#include "tutti/errors.hpp"

namespace tutti::app {
namespace {

void add_answer(const io::Problem& problem, Discretisation& discrete, const Finding& answer,
                const Gauge& gauge, Run& run, Outcome& outcome) {
  outcome.adjoint_mean = answer.fields[Finding::adjoint];
  outcome.iterate.control = gauge.control_for(outcome.adjoint_mean);
  outcome.shares = gauge.shares(outcome.iterate.control);
  if (outcome.status != optimize::Status::converged) {
    leave_unknown(discrete, outcome);
    return;
  }
  add_responses(problem, discrete, outcome.iterate.control, outcome, run);
  outcome.objective = answer.objective;
  outcome.state_mean = answer.fields[Finding::state_mean];
  outcome.state_std = answer.fields[Finding::state_variance];
  for (double& value : outcome.state_std) value = std::sqrt(std::max(value, 0.0));
}

}  // namespace

Outcome combine(const io::Problem& problem, Discretisation& discrete, Run& run,
                const Checkpointing& checkpointing) {
  const double tolerance = problem.accuracy.value();
  const random::Sampler sequence = endless_samples(problem, discrete.inputs());
  const GlobalIndex first = first_samples(problem) / 2;
  const Gauge gauge(problem, discrete);
  Ladder ladder(problem, discrete, run);
  Combination combination(ladder, gauge, sequence, first, tolerance);
  Outcome outcome;
  if (io::Ledger ledger = stored_ledger(checkpointing, run.reporter); !ledger.numbers.empty()) {
    outcome.resumed_at = static_cast<int>(ladder.tally().cycles = take_cycles(ledger));
    combination.restore(ledger);
  }
  const auto should_stop = [&] {
    if (checkpointing.watch == nullptr) return false;
    optimize::Iterate none;
    none.cycles = static_cast<int>(ladder.tally().cycles);
    checkpointing.watch->checkpoint().set_samples(0);
    return checkpointing.watch->should_stop(none, [&] {
      io::Ledger ledger = combination.save();
      ledger.numbers.push_back(none.cycles);
      return ledger;
    });
  };
  io::Accuracy& accuracy =
      outcome.accuracy.emplace(io::Accuracy{.tolerance = tolerance, .is_combined = true});
  try {
    for (bool has_moved = false;; has_moved = true) {
      if (combination.is_whole()) {
        accuracy.sampling_error = combination.sampling_error();
        accuracy.levels = combination.levels();
        tell_error(accuracy.levels, *accuracy.sampling_error, run);
        if (*accuracy.sampling_error <= tolerance &&
            accuracy.levels.back().samples >= first << fewest_doublings)
          break;
      }
      if (has_moved && should_stop()) {
        outcome.status = optimize::Status::interrupted;
        break;
      }
      combination.advance();
    }
    if (outcome.status != optimize::Status::interrupted)
      outcome.status = optimize::Status::converged;
  } catch (const Setback& setback) {
    outcome.reason = fmt::format("accuracy.tolerance was not reached: {}", setback.what());
  }
  if (const auto gap = combination.is_whole() ? combination.gap_between_meshes() : std::nullopt) {
    accuracy.mesh_error = error_per_gap * *gap;
  }
  outcome.cycles = ladder.tally().cycles;
  outcome.residual = ladder.tally().residual;
  Finding answer = combination.answer();
  for (NodalVector& field : answer.fields) field.resize(discrete.mesh().owned_nodes);
  const GlobalIndex finest = std::max(2 * first, combination.levels()[0].samples);
  ladder.keep(1);
  const std::string shortfall = discrete.take(sequence.window({0, finest}), problem.options,
                                              Discretisation::Holding::one_batch);
  if (!shortfall.empty()) throw InputError(fmt::format("{}: {}", problem.name, shortfall));
  add_answer(problem, discrete, answer, gauge, run, outcome);
  return outcome;
}

}  // namespace tutti::app
