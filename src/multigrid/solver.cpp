#include "multigrid/solver.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "multigrid/krylov/corrector.hpp"

namespace tutti::multigrid {
namespace {

/// What one run can gain before the rounding of its basis shows.
constexpr double single_precision_reach = 1e-6;
constexpr double double_precision_reach = 1e-13;
/// Cycles that gain this much in a few steps lose nothing by a restart, which spares memory.
constexpr double quick_gain = 4e-3;
/// A run is slow if its cycles leave more of the residual than this.
constexpr double slow_rate = 0.4;
/// Poor levels still gain more than this. If a run does not, rounding is the first suspect.
constexpr double idle_rate = 0.9;
constexpr double tolerable_noise = 0.03;
/// A backward error that a few roundings in each row explain.
constexpr double rounding_level = 1e-14;
/// A solve has stalled when this many cycles, or two runs that claim success or break down, gain
/// next to nothing.
constexpr int patience = 160;
constexpr int medium_trial_cycles = 3;

/// Watches the true residual for the end of progress.
class Watch {
 public:
  explicit Watch(double norm) : initial_(norm), best_(norm) {}

  std::optional<Outcome> verdict(double norm, double estimate, int cycles) {
    if (!(norm < 1e8 * initial_)) return Outcome::diverged;
    if (norm < 0.7 * best_) {
      best_ = norm;
      idle_cycles_ = 0;
    } else {
      idle_cycles_ += estimate >= 0.5 * norm ? cycles : patience / 2;
    }
    if (idle_cycles_ < patience) return {};
    return std::isnan(estimate) ? Outcome::diverged : Outcome::stalled;
  }

 private:
  double initial_;
  double best_;
  int idle_cycles_ = 0;
};

}  // namespace

Solver::Solver(const Hierarchy& hierarchy, const Stiffness<double>& stiffness, Index samples,
               const SolverOptions& options, const Needs* known)
    : hierarchy_(hierarchy),
      stiffness_(stiffness),
      samples_(samples),
      options_(options),
      strategy_(hierarchy, stiffness, samples, options, known),
      pace_(strategy_.pace()),
      levels_are_new_(known == nullptr && !needs().has_first_levels) {
  follow_strategy(nullptr);
}

Solver::~Solver() = default;

void Solver::follow_strategy(const Coupling* coupling) {
  corrector_ = Corrector::make(hierarchy_, needs().levels, stiffness_, samples_, options_.cycle,
                               needs().precision != Precision::full);
  corrector_->couple(coupling);
  pace_ = strategy_.pace();
}

Index Solver::control_directions() const { return corrector_->control_directions(); }

double Solver::residual(const Coupling* coupling, const RightHandSide& b, Vector<double>& x) {
  corrector_->couple(coupling);
  return corrector_->measure(b, x);
}

Report Solver::solve(const Coupling* coupling, const RightHandSide& b, Vector<double>& x,
                     const Goal& goal) {
  const double initial = residual(coupling, b, x);
  Report report{Outcome::converged, 0, initial, initial};
  const auto end = [&](Outcome outcome) {
    report.outcome = outcome;
    return report;
  };
  if (!std::isfinite(initial)) return end(Outcome::diverged);
  const double target = goal.target(initial);
  Watch watch(initial);
  pace_.begin_solve();
  while (report.residual > target) {
    if (report.cycles >= goal.max_cycles) return end(Outcome::out_of_cycles);
    if (report.cycles > 0 && goal.should_stop && goal.should_stop()) return end(Outcome::stopped);
    const double before = report.residual;
    // In a hard medium the first error, or what weaker levels have left of it, is large but has a
    // small residual. GMRES would be slow to see it, so it gets one plain cycle, even if that
    // raises the residual.
    const bool is_trial = std::exchange(levels_are_new_, false);
    const bool is_plain = is_trial || options_.krylov == Krylov::none;
    GmresRun run{1, std::numeric_limits<double>::infinity()};
    if (is_trial) {
      corrector_->correct_by_sound_cycle(x);
    } else if (is_plain) {
      corrector_->correct_by_cycle(x);
    } else {
      run = run_gmres(before, target, goal.max_cycles - report.cycles, goal, x);
    }
    const bool goes_on = !(run.estimate <= target) && report.cycles + run.cycles < goal.max_cycles;
    if (goes_on)
      levels_are_new_ = adapt(coupling, goal, before, target, goal.max_cycles - report.cycles, run);
    report.cycles += run.cycles;
    report.residual =
        goal.is_newton_step && run.estimate <= target ? run.estimate : corrector_->measure(b, x);
    if (is_plain) {
      pace_.record(report.residual);
      if (goal.progress) goal.progress(report.residual);
    }
    if (report.residual <= target) break;
    if (!std::isfinite(report.residual)) return end(Outcome::diverged);
    pace_.correct(report.residual);
    if (levels_are_new_) watch = Watch(report.residual);
    if (report.residual > 0.7 * before && corrector_->backward_error(x) <= rounding_level) {
      return end(Outcome::stalled);
    }
    if (const auto verdict = watch.verdict(report.residual, run.estimate, run.cycles)) {
      if (!recover(coupling, *verdict)) return end(*verdict);
      watch = Watch(corrector_->measure(b, x));
    }
  }
  return report;
}

bool Solver::recover(const Coupling* coupling, Outcome verdict) {
  if (verdict == Outcome::diverged && strategy_.may_strengthen() && strengthen(coupling, 0))
    return true;
  if (!strategy_.use_double_precision()) return false;
  follow_strategy(coupling);
  return true;
}

bool Solver::strengthen(const Coupling* coupling, Index directions) {
  corrector_.reset();
  const bool changed = strategy_.strengthen(directions);
  follow_strategy(coupling);
  return changed;
}

bool Solver::wants_other_levels(double target) const {
  return strategy_.may_strengthen() && pace_.is_poor(target);
}

double Solver::gain_of_run(double needed) const {
  if (strategy_.is_quick()) return quick_gain;
  const double most =
      needs().precision == Precision::full ? double_precision_reach : single_precision_reach;
  // Runs of equal length keep the basis short, and with it the memory and the orthogonalisation.
  needed = std::max(needed, 1e-16);
  return std::pow(needed, 1 / std::ceil(std::log(needed) / std::log(most)));
}

Solver::GmresRun Solver::run_gmres(double norm, double target, int max_cycles, const Goal& goal,
                                   Vector<double>& x) {
  const double reach = norm * gain_of_run(target / norm);
  GmresRun run;
  const auto done = [&](double estimate) {
    run = {run.cycles + 1, estimate};
    if (!std::isfinite(estimate)) return true;
    if (goal.progress) goal.progress(estimate);
    if (estimate > 0) pace_.record(estimate);
    return estimate <= std::max(target, reach) || wants_other_levels(target);
  };
  corrector_->correct_by_gmres(std::min(strategy_.basis_length(), max_cycles), done, x);
  return run;
}

double Solver::try_medium(const Goal& goal, GmresRun& run) {
  NodalVector load(hierarchy_.nodes().owned());
  for (Index i = 0; i < count(load); ++i)
    load[i] = stiffness_.matrix.pattern->is_isolated(i) ? 0 : 1;
  Vector<double> x(ensemble::blocks_for(samples_), hierarchy_.nodes().size());
  std::vector norms{residual(nullptr, {{SampleValues(samples_, 1), load}}, x)};
  const auto note = [&](double estimate) {
    norms.push_back(estimate);
    ++run.cycles;
    if (goal.progress && std::isfinite(run.estimate)) goal.progress(run.estimate);
    return !(estimate > 0);
  };
  corrector_->correct_by_gmres(std::min(medium_trial_cycles, strategy_.basis_length()), note, x);
  // The first cycle says little of the rate.
  return count(norms) > 2 ? std::log(norms[1] / norms.back()) / (count(norms) - 2) : 0;
}

/// A run can be slow because rounding spoils the cycle, because the levels do not suit the medium,
/// or because the system needs a longer basis.
bool Solver::adapt(const Coupling* coupling, const Goal& goal, double before, double target,
                   int cycles_left, GmresRun& run) {
  const auto is_slower_than = [&](double rate) {
    return !std::isinf(run.estimate) && !(run.estimate < before * std::pow(rate, run.cycles));
  };
  const bool changes_levels =
      std::isnan(run.estimate) ? strategy_.may_strengthen() : wants_other_levels(target);
  const bool is_slow = is_slower_than(changes_levels ? idle_rate : slow_rate);
  const bool may_be_rounding = is_slow && !(changes_levels && strategy_.suspects_medium());
  if (may_be_rounding && needs().precision == Precision::automatic) {
    const double noise = corrector_->rounding_noise();
    ++run.cycles;
    if (goal.progress && std::isfinite(run.estimate)) goal.progress(run.estimate);
    if (!(noise < (changes_levels ? 1 : std::max(tolerable_noise, 2 * target / before))) &&
        strategy_.use_double_precision()) {
      follow_strategy(coupling);
      return false;
    }
  }
  if (!changes_levels) {
    if (is_slow) strategy_.lengthen_basis();
    return false;
  }
  const Index directions = control_directions();
  if (goal.is_newton_step && coupling != nullptr && !needs().suit_the_medium.has_value() &&
      run.cycles + medium_trial_cycles < cycles_left) {
    strategy_.judge_medium(try_medium(goal, run));
    corrector_->couple(coupling);
    pace_ = strategy_.pace();
    if (*needs().suit_the_medium) return false;
  }
  return strengthen(coupling, directions);
}

Accuracy Solver::accuracy(const Coupling* coupling, const RightHandSide& b, Vector<double>& x,
                          double roundings) {
  const double norm = residual(coupling, b, x);
  Accuracy result{.is_at_rounding_level =
                      corrector_->backward_error(x) <= roundings * rounding_level};
  if (!result.is_at_rounding_level) return result;
  // The residual is a sample of the rounding errors, so its correction is one of their effect.
  double left = norm;
  const auto done = [&](double estimate) {
    ++result.cycles;
    return !((left = estimate) > 0.03 * norm);
  };
  const Shares error = corrector_->relative_correction(strategy_.basis_length(), done, x);
  if (left < 0.5 * norm) result.error = error;
  return result;
}

}  // namespace tutti::multigrid
