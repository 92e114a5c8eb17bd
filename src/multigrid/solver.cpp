#include "multigrid/solver.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "multigrid/refinement.hpp"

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
               const SolverOptions& options)
    : hierarchy_(hierarchy),
      stiffness_(stiffness),
      samples_(samples),
      options_(options),
      strategy_(hierarchy, stiffness, samples, options),
      pace_(strategy_.pace()) {
  follow_strategy(nullptr);
}

Solver::~Solver() = default;

void Solver::follow_strategy(const Coupling* coupling) {
  refinement_ = Refinement::make(hierarchy_, needs().levels, stiffness_, samples_, options_.cycle,
                                 needs().precision != Precision::full);
  refinement_->couple(coupling);
  pace_ = strategy_.pace();
}

void Solver::learn_from(const Needs& needs) {
  if (strategy_.adopt(needs)) follow_strategy(nullptr);
}

double Solver::residual(const Coupling* coupling, const RightHandSide& b, Vector<double>& x) {
  refinement_->couple(coupling);
  return refinement_->measure(b, x);
}

Report Solver::solve(const Coupling* coupling, const RightHandSide& b, Vector<double>& x,
                     const Goal& goal) {
  if (strategy_.retreat()) follow_strategy(coupling);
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
  bool levels_are_new = false;
  while (report.residual > target) {
    if (report.cycles >= goal.max_cycles) return end(Outcome::out_of_cycles);
    if (report.cycles > 0 && goal.should_stop && goal.should_stop()) return end(Outcome::stopped);
    const double before = report.residual;
    // The error that weaker levels have left is large, but has a small residual. GMRES would be
    // slow to see it, so it gets one plain cycle, even if that raises the residual.
    const bool is_plain = options_.krylov == Krylov::none || std::exchange(levels_are_new, false);
    Run run{1, std::numeric_limits<double>::infinity()};
    if (is_plain) {
      refinement_->correct_by_cycle(x);
    } else {
      run = run_gmres(before, target, goal.max_cycles - report.cycles, goal, x);
      strategy_.record(std::log(before / run.estimate), run.cycles,
                       refinement_->take_control_steps());
    }
    const bool goes_on = !(run.estimate <= target) && report.cycles + run.cycles < goal.max_cycles;
    if (goes_on) levels_are_new = adapt(coupling, goal, before, target, run);
    report.cycles += run.cycles;
    report.residual =
        goal.trust_estimate && run.estimate <= target ? run.estimate : refinement_->measure(b, x);
    if (is_plain) {
      strategy_.record(std::log(before / report.residual), 1, refinement_->take_control_steps());
      pace_.record(report.residual);
      if (goal.progress) goal.progress(report.residual);
    }
    if (report.residual <= target) break;
    pace_.correct(report.residual);
    if (report.residual > 0.7 * before && refinement_->backward_error(x) <= rounding_level) {
      return end(Outcome::stalled);
    }
    if (const auto verdict = watch.verdict(report.residual, run.estimate, run.cycles)) {
      if (!strategy_.use_double_precision()) return end(*verdict);
      follow_strategy(coupling);
      watch = Watch(refinement_->measure(b, x));
    }
  }
  return report;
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

Solver::Run Solver::run_gmres(double norm, double target, int max_cycles, const Goal& goal,
                              Vector<double>& x) {
  const double reach = norm * gain_of_run(target / norm);
  Run run;
  const auto done = [&](double estimate) {
    run = {run.cycles + 1, estimate};
    if (!std::isfinite(estimate)) return true;
    if (goal.progress) goal.progress(estimate);
    if (estimate > 0) pace_.record(estimate);
    return estimate <= std::max(target, reach) || wants_other_levels(target);
  };
  refinement_->correct_by_gmres(std::min(strategy_.basis_length(), max_cycles), done, x);
  return run;
}

/// A run can be slow because rounding spoils the cycle, because the levels do not suit the medium,
/// or because the system needs a longer basis.
bool Solver::adapt(const Coupling* coupling, const Goal& goal, double before, double target,
                   Run& run) {
  const auto is_slower_than = [&](double rate) {
    return !std::isinf(run.estimate) && !(run.estimate < before * std::pow(rate, run.cycles));
  };
  const bool changes_levels = wants_other_levels(target);
  const bool is_slow = is_slower_than(changes_levels ? idle_rate : slow_rate);
  if (is_slow && needs().precision == Precision::automatic) {
    const double noise = refinement_->rounding_noise();
    ++run.cycles;
    if (goal.progress && std::isfinite(run.estimate)) goal.progress(run.estimate);
    if (!(noise < (changes_levels ? 1 : tolerable_noise)) && strategy_.use_double_precision()) {
      follow_strategy(coupling);
      return false;
    }
  }
  if (!changes_levels) {
    if (is_slow) strategy_.lengthen_basis();
    return false;
  }
  refinement_.reset();
  const bool changed = strategy_.strengthen();
  follow_strategy(coupling);
  return changed;
}

Accuracy Solver::accuracy(const Coupling* coupling, const RightHandSide& b, Vector<double>& x) {
  const double norm = residual(coupling, b, x);
  Accuracy result{.is_at_rounding_level = refinement_->backward_error(x) <= rounding_level};
  if (!result.is_at_rounding_level) return result;
  // The residual is a sample of the rounding errors, so its correction is one of their effect.
  double left = norm;
  const auto done = [&](double estimate) {
    ++result.cycles;
    return !((left = estimate) > 0.03 * norm);
  };
  const Shares error = refinement_->relative_correction(strategy_.basis_length(), done, x);
  if (left < 0.5 * norm) result.error = error;
  return result;
}

}  // namespace tutti::multigrid
