#include "app/accuracy/accurate_solve.hpp"

#include <fmt/core.h>

#include <utility>

#include "app/accuracy/combination.hpp"
#include "app/accuracy/first_samples.hpp"
#include "app/narration.hpp"
#include "app/optimiser.hpp"
#include "tutti/errors.hpp"

namespace tutti::app {
namespace {

using optimize::Status;

/// Fewer doublings may all have changed little by chance.
constexpr int fewest_doublings = 2;

void tell_error(const std::vector<io::Accuracy::Level>& levels, double error, const Run& run) {
  std::string samples;
  for (const io::Accuracy::Level& level : levels) samples += fmt::format(" {:>6}", level.samples);
  run.reporter.say(
      fmt::format("  samples{}  sampling error {:.1e}  {:7.2f} s", samples, error, run.seconds()));
}

io::Ledger stored_ledger(const Checkpointing& checkpointing, const Reporter& reporter) {
  if (!checkpointing.resumes) return {};
  io::Ledger ledger = checkpointing.watch->checkpoint().load_ledger();
  reporter.say(ledger.numbers.empty() ? "There is no checkpoint to resume; starting afresh."
                                      : "Resuming.");
  return ledger;
}

/// Takes the cycles that were done, which each ledger ends with.
GlobalIndex take_cycles(io::Ledger& ledger) {
  const auto cycles = static_cast<GlobalIndex>(ledger.numbers.back());
  ledger.numbers.pop_back();
  return cycles;
}

void add_answer(const io::Problem& problem, Discretisation& discrete, const Finding& answer,
                const Gauge& gauge, Run& run, Outcome& outcome) {
  outcome.adjoint_mean = answer.fields[Finding::adjoint];
  outcome.iterate.control = gauge.control_for(outcome.adjoint_mean);
  outcome.shares = gauge.shares(outcome.iterate.control);
  if (outcome.status != Status::converged) {
    leave_unknown(discrete, outcome);
    return;
  }
  add_responses(problem, discrete, outcome.iterate.control, outcome, run);
  outcome.objective = answer.objective;
  outcome.state_mean = answer.fields[Finding::state_mean];
  outcome.state_std = answer.fields[Finding::state_variance];
  for (double& value : outcome.state_std) value = std::sqrt(std::max(value, 0.0));
}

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
        outcome.status = Status::interrupted;
        break;
      }
      combination.advance();
    }
    if (outcome.status != Status::interrupted) outcome.status = Status::converged;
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

/// Doubles the samples of one solve, each time from the control before.
class Growth {
 public:
  Growth(const io::Problem& problem, Discretisation& discrete, Run& run, Watch* watch)
      : problem_(problem),
        discrete_(discrete),
        run_(run),
        watch_(watch),
        gauge_(problem, discrete),
        sequence_(endless_samples(problem, discrete.inputs())) {}

  void resume(io::Ledger ledger) {
    cycles_ = take_cycles(ledger);
    const auto samples = static_cast<GlobalIndex>(ledger.numbers[0]);
    const auto actuators = samples > discrete_.samples() ? count(problem_.model.actuators) : 0;
    changes_.assign(ledger.numbers.begin() + 1, ledger.numbers.end() - actuators);
    previous_.emplace(ledger.numbers.end() - actuators, ledger.numbers.end());
    if (!ledger.fields.empty()) previous_ = std::move(ledger.fields[0]);
    if (samples == discrete_.samples()) previous_.reset();
    if (const std::string shortfall = take(samples); !shortfall.empty()) {
      throw InputError(fmt::format("{}: {}", problem_.name, shortfall));
    }
    start_ = watch_->checkpoint().load();
    resumed_at_ = static_cast<int>(cycles_) + start_.value().cycles;
  }

  Outcome solve() {
    io::Accuracy accuracy{.tolerance = problem_.accuracy};
    optimize::Observer observer;
    if (watch_ != nullptr) {
      observer.should_stop = [&](const optimize::Iterate& iterate) {
        return watch_->should_stop(iterate, [&] { return ledger(); });
      };
    }
    while (true) {
      Optimiser optimiser(discrete_);
      Outcome outcome =
          optimiser.find_control(problem_, observer, std::exchange(start_, std::nullopt));
      accuracy.levels = {{discrete_.mesh_summary().nodes, discrete_.samples()}};
      NodalVector control = outcome.actuators.empty() ? outcome.iterate.control : outcome.actuators;
      if (outcome.status == Status::converged && previous_) {
        std::vector<double> changes = changes_;
        changes.push_back(gauge_.distance(*previous_, control));
        accuracy.sampling_error = error_after(changes);
        tell_error(accuracy.levels, *accuracy.sampling_error, run_);
        if (!is_accurate(changes) && grow(outcome)) changes_ = std::move(changes);
      } else if (outcome.status == Status::converged) {
        grow(outcome);
      }
      if (discrete_.samples() == accuracy.levels[0].samples) {
        optimiser.complete(problem_, outcome, run_, observer);
        outcome.cycles += cycles_;
        outcome.resumed_at = resumed_at_;
        outcome.accuracy = accuracy;
        return outcome;
      }
      cycles_ += outcome.cycles;
      previous_ = std::move(control);
      start_ = optimize::as_guess(std::move(outcome));
      start_->state = {};
      start_->adjoint = {};
      start_->responses = {};
    }
  }

 private:
  bool is_accurate(const std::vector<double>& changes) const {
    return count(changes) >= fewest_doublings && error_after(changes) <= problem_.accuracy;
  }

  std::string take(GlobalIndex samples) {
    std::string shortfall = discrete_.take(sequence_.window({0, samples}), problem_.options);
    if (watch_ != nullptr) watch_->checkpoint().set_samples(discrete_.samples());
    return shortfall;
  }

  /// If there is no memory for that, the outcome says so.
  bool grow(Outcome& outcome) {
    const std::string shortfall = take(2 * discrete_.samples());
    if (shortfall.empty()) return true;
    outcome.status = Status::not_converged;
    outcome.reason = fmt::format(
        "accuracy.tolerance was not reached, and these are the results for {} samples: {}",
        discrete_.samples(), shortfall);
    return false;
  }

  io::Ledger ledger() const {
    io::Ledger saved{{static_cast<double>(discrete_.samples())}, {}};
    saved.numbers.insert(saved.numbers.end(), changes_.begin(), changes_.end());
    if (previous_ && problem_.model.actuators.empty()) {
      saved.fields = {*previous_};
    } else if (previous_) {
      saved.numbers.insert(saved.numbers.end(), previous_->begin(), previous_->end());
    }
    saved.numbers.push_back(static_cast<double>(cycles_));
    return saved;
  }

  const io::Problem& problem_;
  Discretisation& discrete_;
  Run& run_;
  Watch* watch_;
  Gauge gauge_;
  random::Sampler sequence_;
  std::vector<double> changes_;
  std::optional<NodalVector> previous_;  ///< The control for half the samples.
  std::optional<optimize::Iterate> start_;
  GlobalIndex cycles_ = 0;  ///< Of the earlier solves.
  int resumed_at_ = 0;
};

}  // namespace

random::Sampler endless_samples(const io::Problem& problem, const random::Inputs& inputs) {
  random::Sampling sampling = problem.sampling;
  if (sampling.method != random::Method::monte_carlo) sampling.method = random::Method::sobol;
  sampling.count = GlobalIndex{1} << 36;
  return inputs.sampler_for(sampling);
}

Outcome solve_accurately(const io::Problem& problem, Discretisation& discrete, Run& run,
                         const Checkpointing& checkpointing) {
  if (discrete.samples() == 1) {
    Outcome outcome = optimise(problem, discrete, run, narrator(run));
    outcome.accuracy = {.sampling_error = 0, .tolerance = problem.accuracy};
    return outcome;
  }
  if (is_combinable(problem)) return combine(problem, discrete, run, checkpointing);
  Growth growth(problem, discrete, run, checkpointing.watch);
  if (io::Ledger ledger = stored_ledger(checkpointing, run.reporter); !ledger.numbers.empty()) {
    growth.resume(std::move(ledger));
  }
  return growth.solve();
}

}  // namespace tutti::app
