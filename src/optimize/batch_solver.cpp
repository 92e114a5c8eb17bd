#include "optimize/batch_solver.hpp"

#include <fmt/core.h>

#include <numeric>
#include <utility>

#include "ensemble/loops.hpp"
#include "optimize/solve.hpp"
#include "parallel/timers.hpp"

namespace tutti::optimize {
namespace {

using multigrid::Outcome;

/// The share of its residual that a Newton step may leave in its linear equation.
constexpr double tolerable_rounding = 1e-2;

/// Of rows that are divided by their diagonals.
double norm_of_rows(const Equation& equation, const Field<double>& rows) {
  const std::vector<double> sums =
      ensemble::sum_over_rows(equation.samples(), equation.nodes().owned(), [&](Index b, Index i) {
        const Lanes<double> value = rows[b][i] / equation.stiffness()->matrix.diagonal(b, i);
        return value * value;
      }).to_vector();
  return std::sqrt(equation.nodes().grid().all.sum(std::reduce(sums.begin(), sums.end())));
}

}  // namespace

std::string BatchSolver::Tally::notice() const {
  if (rounding_error == 0) return "";
  return rounding_notice(residual,
                         fmt::format("the states are good to about {:.0e}", rounding_error));
}

void BatchSolver::prepare(const SampledProblem& problem,
                          std::vector<multigrid::Prolongator> prolongators) {
  if (multigrid_ || factors_) return;
  const parallel::PhaseTimer timer("hierarchy");
  if (options_.factor_entries > 0 && problem.grid().space.size() == 1) {
    plan_.emplace(*problem.equation.stiffness()->matrix.pattern);
    if (static_cast<double>(plan_->entries) <= options_.factor_entries) {
      factors_.emplace(*plan_);
      rounded_factors_.emplace(*plan_);
      return;
    }
    plan_.reset();
  }
  // Where each sample is solved once, the coarsest level's dense inverse must be cheap.
  constexpr int cheap_coarsest_nodes = 16;
  multigrid::HierarchyOptions levels = options_.linear.hierarchy;
  if (loads_ == 1) levels.coarsest_nodes = std::min(levels.coarsest_nodes, cheap_coarsest_nodes);
  multigrid_.emplace(problem.make_hierarchy(std::move(prolongators), levels), options_.linear);
}

int BatchSolver::levels() const {
  return multigrid_ && multigrid_->latest() != nullptr
             ? count(multigrid_->latest()->needs().levels.list)
             : 1;
}

void BatchSolver::factor(const Equation& equation) {
  if (factored_.lock() == equation.stiffness()) return;
  const parallel::PhaseTimer timer("factors");
  factors_->factor(*equation.stiffness());
  factored_ = equation.stiffness();
}

multigrid::Report BatchSolver::solve_directly(const Equation& equation, Unknowns& x,
                                              const multigrid::Goal& goal) {
  const auto measure = [&] {
    equation.residual(x.state(), x.adjoint());  // The state rows alone leave it free.
    return norm_of_rows(equation, x.adjoint());
  };
  const double initial = measure();
  const double target = goal.target(initial);
  multigrid::Report report{Outcome::converged, 0, initial, initial};
  if (goal.is_newton_step && rounded_factors_ && !(initial <= target)) {
    {
      const parallel::PhaseTimer timer("factors");
      rounded_factors_->factor(*equation.stiffness());
    }
    correct(*rounded_factors_, x);
    ++report.cycles;
    if (measure() <= tolerable_rounding * initial) return report;
    rounded_factors_.reset();
  }
  while (!(report.residual <= target)) {
    factor(equation);
    correct(*factors_, x);
    ++report.cycles;
    if (goal.is_newton_step) break;
    const double before = std::exchange(report.residual, measure());
    if (report.residual <= std::max(target, before / 2)) continue;
    report.outcome = std::isfinite(report.residual) ? Outcome::stalled : Outcome::diverged;
    break;
  }
  return report;
}

void BatchSolver::reuse_factors(const Equation& equation, double before, double target,
                                Unknowns& x) {
  // New factors cost about five of these steps.
  constexpr double slowest_rate = 0.3;
  Field<double> earlier;
  for (;;) {
    equation.residual(x.state(), x.adjoint());
    const double norm = norm_of_rows(equation, x.adjoint());
    if (!(norm < before) && earlier.blocks() > 0) x.state() = std::move(earlier);
    if (!(norm <= slowest_rate * before) || norm <= target / 2) return;
    before = norm;
    earlier = ensemble::copy_of<double>(x.state());
    rounded_factors_ ? correct(*rounded_factors_, x) : correct(*factors_, x);
  }
}

template <class Real>
void BatchSolver::correct(const multigrid::EnsembleFactors<Real>& factors, Unknowns& x) {
  const parallel::PhaseTimer timer("substitution");
  factors.solve(multigrid::Rows::state, x.blocks(), {&x.adjoint(), 1});
  ++tally_.cycles;
  ensemble::for_each_row(x.blocks(), plan_->rows,
                         [&](Index b, Index i) { x.state()[b][i] += x.adjoint()[b][i]; });
}

std::string BatchSolver::solve_states(const SampledProblem& problem, const Equation& equation,
                                      double tolerance, Unknowns& x) {
  // A nonlinear equation may start from the states of another control.
  std::optional<double> reference;
  if (!equation.is_linear()) {
    Unknowns guess = problem.guess();
    equation.residual(guess.state(), guess.adjoint());
    reference = problem.reference(norm_of_rows(equation, guess.adjoint()));
  }
  const LinearSolve solve = [&](const Equation& linear, Unknowns& y, const multigrid::Goal& goal) {
    if (factors_) {
      const multigrid::Report report = solve_directly(linear, y, goal);
      if (goal.is_newton_step && report.cycles > 0)
        reuse_factors(equation, report.initial_residual, tolerance * *reference, y);
      return report;
    }
    const multigrid::Report report =
        multigrid_->of(linear).solve(nullptr, {linear.source()}, y, goal);
    tally_.cycles += report.cycles;
    return report;
  };
  const auto target = [&](double initial) {
    if (!reference) reference = problem.reference(initial);
    return tolerance * *reference;
  };
  const StateReport report =
      optimize::solve_states(equation, solve, {target, options_.max_iterations}, x);
  if (!report.fault.empty()) return report.fault;
  const Equation linear =
      report.outcome == Outcome::stalled ? equation.linearised(x.state()) : equation;
  enter(report, reference.value_or(1), linear, linear.source(), x);
  return "";
}

void BatchSolver::solve_each(const Equation& equation, multigrid::Rows rows,
                             std::span<Field<double>> loads) {
  const SampleValues ones(equation.samples(), 1);
  if (factors_) {
    factor(equation);
    const parallel::PhaseTimer timer("substitution");
    factors_->solve(rows, ones.blocks(), loads);
    tally_.cycles += count(loads);
    return;
  }
  const Equation linear = rows == multigrid::Rows::state ? equation : equation.transposed();
  const multigrid::Goal goal{[&](double initial) { return options_.tolerance * initial; },
                             options_.max_iterations};
  for (Field<double>& load : loads) {
    Unknowns x(ones.blocks(), equation.nodes().size());
    const multigrid::Source source{ones, {}, &load};
    const multigrid::Report report = multigrid_->of(linear).solve(nullptr, {source}, x, goal);
    tally_.cycles += report.cycles;
    enter(report, report.initial_residual, linear, source, x);
    load = std::move(x.state());
  }
}

void BatchSolver::enter(const multigrid::Report& report, double reference, const Equation& equation,
                        const multigrid::Source& source, Unknowns& x) {
  const double residual = report.residual == 0 ? 0 : report.residual / reference;
  if (!(residual <= tally_.residual)) tally_.residual = residual;
  if (report.outcome != Outcome::stalled) {
    tally_.has_converged &= report.outcome == Outcome::converged;
    return;
  }
  // The residual is a sample of the rounding errors, so its correction is one of their effect.
  double error = 0;
  if (factors_) {
    equation.residual(x.state(), x.adjoint());
    solve_each(equation, multigrid::Rows::state, {&x.adjoint(), 1});
    error = norm_of_rows(equation, x.adjoint()) / norm_of_rows(equation, x.state());
  } else {
    const multigrid::Accuracy accuracy = multigrid_->of(equation).accuracy(nullptr, {source}, x);
    tally_.cycles += accuracy.cycles;
    error = accuracy.error.states;
  }
  tally_.has_converged &= error <= 1e-2;
  tally_.rounding_error = std::max(tally_.rounding_error, error);
}

}  // namespace tutti::optimize
