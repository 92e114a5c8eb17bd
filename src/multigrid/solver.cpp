#include "multigrid/solver.hpp"

#include <cmath>
#include <limits>

#include "multigrid/refinement.hpp"

namespace tutti::multigrid {
namespace {

constexpr int shortest_basis = 5;
constexpr int longest_basis = 40;
/// What one run can gain before the rounding of its basis shows.
constexpr double single_precision_reach = 1e-6;
constexpr double double_precision_reach = 1e-13;
/// Cycles that gain this much in a few steps lose nothing by a restart, which spares memory.
constexpr double quick_gain = 4e-3;
/// A run is slow if its cycles leave more of the residual than this.
constexpr double slow_rate = 0.4;
constexpr double tolerable_noise = 0.03;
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
      basis_length_(options.restart > 0 ? options.restart : shortest_basis) {
  use_precision(options.precision);
}

Solver::~Solver() = default;

void Solver::use_precision(Precision precision) {
  options_.precision = precision;
  refinement_ = Refinement::make(hierarchy_, stiffness_, samples_, options_.cycle,
                                 precision != Precision::full);
}

void Solver::learn_from(const Needs& needs) {
  use_precision(needs.precision);
  basis_length_ = needs.basis_length;
}

double Solver::residual(const Coupling* coupling, const RightHandSide& b, Vector<double>& x) {
  refinement_->couple(coupling);
  return refinement_->measure(b, x);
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
  while (report.residual > target) {
    if (report.cycles >= goal.max_cycles) return end(Outcome::out_of_cycles);
    if (report.cycles > 0 && goal.should_stop && goal.should_stop()) return end(Outcome::stopped);
    Run run{1, std::numeric_limits<double>::infinity()};
    if (options_.krylov == Krylov::gmres) {
      run = run_gmres(report.residual, target, goal.max_cycles - report.cycles, goal, x);
      const bool slow = !(run.estimate < report.residual * std::pow(slow_rate, run.cycles));
      const bool goes_on =
          !(run.estimate <= target) && report.cycles + run.cycles < goal.max_cycles;
      if (slow && goes_on) adapt_to_slow_run(coupling, goal, run);
    } else {
      refinement_->correct_by_cycle(x);
    }
    report.cycles += run.cycles;
    report.residual =
        goal.trust_estimate && run.estimate <= target ? run.estimate : refinement_->measure(b, x);
    if (options_.krylov == Krylov::none && goal.progress) goal.progress(report.residual);
    if (report.residual <= target) break;
    if (const auto verdict = watch.verdict(report.residual, run.estimate, run.cycles)) {
      if (options_.precision != Precision::automatic) return end(*verdict);
      use_precision(Precision::full);
      watch = Watch(residual(coupling, b, x));
    }
  }
  return report;
}

double Solver::gain_of_run(double needed) const {
  if (options_.restart == 0 && basis_length_ == shortest_basis) return quick_gain;
  const double most =
      options_.precision == Precision::full ? double_precision_reach : single_precision_reach;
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
    if (goal.progress && std::isfinite(estimate)) goal.progress(estimate);
    return !(estimate > std::max(target, reach));
  };
  refinement_->correct_by_gmres(std::min(basis_length_, max_cycles), done, x);
  return run;
}

/// Either rounding spoils the cycle, or the system needs a longer basis.
void Solver::adapt_to_slow_run(const Coupling* coupling, const Goal& goal, Run& run) {
  if (options_.precision == Precision::automatic) {
    const double noise = refinement_->rounding_noise();
    ++run.cycles;
    if (goal.progress && std::isfinite(run.estimate)) goal.progress(run.estimate);
    if (!(noise < tolerable_noise)) {
      use_precision(Precision::full);
      refinement_->couple(coupling);
      return;
    }
  }
  if (options_.restart == 0) basis_length_ = std::min(2 * basis_length_, longest_basis);
}

}  // namespace tutti::multigrid
