#include <fmt/core.h>

#include <utility>

#include "app/accuracy/gauge.hpp"
#include "app/accuracy/methods.hpp"
#include "app/optimiser.hpp"
#include "tutti/errors.hpp"

namespace tutti::app {
namespace {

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
      if (outcome.status == optimize::Status::converged && previous_) {
        std::vector<double> changes = changes_;
        changes.push_back(gauge_.distance(*previous_, control));
        accuracy.sampling_error = error_after(changes);
        tell_error(accuracy.levels, *accuracy.sampling_error, run_);
        if (!is_accurate(changes) && double_samples(outcome)) changes_ = std::move(changes);
      } else if (outcome.status == optimize::Status::converged) {
        double_samples(outcome);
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
  bool double_samples(Outcome& outcome) {
    const std::string shortfall = take(2 * discrete_.samples());
    if (shortfall.empty()) return true;
    outcome.status = optimize::Status::not_converged;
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

Outcome grow(const io::Problem& problem, Discretisation& discrete, Run& run,
             const Checkpointing& checkpointing) {
  Growth growth(problem, discrete, run, checkpointing.watch);
  if (io::Ledger ledger = stored_ledger(checkpointing, run.reporter); !ledger.numbers.empty()) {
    growth.resume(std::move(ledger));
  }
  return growth.solve();
}

}  // namespace tutti::app
