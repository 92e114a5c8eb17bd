#include "optimize/problem/states.hpp"

#include <algorithm>
#include <cmath>

#include "ensemble/halo.hpp"
#include "ensemble/loops.hpp"
#include "tutti/errors.hpp"

namespace tutti::optimize {
namespace {

constexpr const char* no_state =
    "pde.nonlinear or boundary.N.nonlinear: no state was found that solves the equation. If these "
    "terms are all that holds the state, they must grow with it enough to balance the sources, "
    "also "
    "before the control acts";

template <class Term>
SampleValues sum_for_each_sample(const Equation& equation, const Term& term) {
  const parallel::NodeMap& nodes = equation.nodes();
  return ensemble::sum_over_nodes(nodes.grid().space, equation.samples(), nodes.owned(), term);
}

/// What the nonlinear terms do between two states.
struct Passage {
  Passage(const Equation& equation, const Field<double>& before, const Field<double>& earlier_terms,
          const Field<double>& state) {
    const std::vector<Field<double>> terms = equation.nonlinear_terms(state, 1);
    const auto work_at = [&](Index b, Index i) {
      const Lanes<double> step = state[b][i] - before[b][i];
      const Lanes<double> rounding = 1e-13 * abs(step * terms[0][b][i]);
      const Lanes<double> product = step * (terms[0][b][i] - earlier_terms[b][i]);
      return product - max(min(product, rounding), -rounding) + 0.0 * terms[0][b][i];
    };
    work = sum_for_each_sample(equation, work_at);
    lost_work =
        sum_for_each_sample(equation, [&](Index b, Index i) { return max(-work_at(b, i), 0.0); });
    slope = sum_for_each_sample(equation, [&](Index b, Index i) { return terms[1][b][i]; });
    fall =
        sum_for_each_sample(equation, [&](Index b, Index i) { return max(-terms[1][b][i], 0.0); });
  }

  /// An undershoot by rounding, where a term such as state² is flat, is no fault.
  bool is_sound(Index j, double energy) const {
    constexpr double slight = 1e-6;
    return std::isfinite(work[j] + slope[j]) && fall[j] <= slight * slope[j] + 1e-12 &&
           lost_work[j] <= slight * (std::abs(work[j]) + energy);
  }

  SampleValues work;       ///< The step times the change of N.
  SampleValues lost_work;  ///< Its negative parts.
  SampleValues slope;      ///< The sum of N'.
  SampleValues fall;       ///< Its negative parts.
};

}  // namespace

multigrid::Solver& LinearSolver::of(const Equation& equation) {
  if (stiffness_ == equation.stiffness()) return *solver_;
  const std::optional<multigrid::Needs> known =
      solver_ ? std::optional(solver_->needs()) : std::nullopt;
  solver_.reset();
  stiffness_ = equation.stiffness();
  solver_ = std::make_unique<multigrid::Solver>(*hierarchy_, *stiffness_, equation.samples(),
                                                options_, known ? &*known : nullptr);
  return *solver_;
}

// Along a step d, the energy has the slope  -dᵀJd + s dᵀAd + dᵀ(N(y + s d) - N(y)).  The norm of
// the residual would not do: it rises at once where heat enters in one place and radiates from
// another.
Damping damp(const Equation& equation, const Equation& tangent, Field<double>& before,
             Field<double>& state) {
  constexpr int most_rounds = 40;
  const parallel::Communicator& ranks = equation.nodes().grid().all;
  ensemble::update_ghosts(equation.nodes(), before);
  ensemble::update_ghosts(equation.nodes(), state);
  const auto energy_in = [&](const Equation& linear) {
    return sum_for_each_sample(equation, [&](Index b, Index i) {
      const auto step = [&](Index k) { return state[b][k] - before[b][k]; };
      return step(i) * row_times(linear.stiffness()->matrix, b, i, step);
    });
  };
  const SampleValues whole = energy_in(tangent);
  const SampleValues linear = energy_in(equation);
  const std::vector<Field<double>> earlier = equation.nonlinear_terms(before, 0);

  Damping damping;
  SampleValues lengths(equation.samples(), 1);
  for (int round = 0; round < most_rounds; ++round) {
    const Passage passage(equation, before, earlier[0], state);
    SampleValues cuts(lengths.size(), 1);
    std::optional<Index> unsound;
    bool is_cut = false;
    for (Index j = 0; j < lengths.size(); ++j) {
      const double rise = lengths[j] * linear[j] + passage.work[j] / lengths[j];
      if (!passage.is_sound(j, lengths[j] * lengths[j] * std::abs(whole[j]))) {
        unsound = j;
        cuts[j] = 0.3;
      } else if (whole[j] > 0 && rise > 1.5 * whole[j]) {
        cuts[j] = std::clamp(std::cbrt(whole[j] / rise), 0.03, 0.5);
      }
      is_cut |= cuts[j] < 1;
      lengths[j] *= cuts[j];
    }
    if (!ranks.any(is_cut)) return damping;
    if (ranks.any(unsound.has_value()))
      damping.fault = equation.describe_fault(before, state, unsound);
    shorten_step(before, cuts, state);
  }
  damping.is_blocked = true;
  return damping;
}

StateReport solve_states(const Equation& equation, const LinearSolve& solve,
                         const multigrid::Goal& goal, Unknowns& x) {
  if (equation.is_linear()) return {solve(equation, x, goal)};
  constexpr int most_steps = 80;
  constexpr int most_faults = 20;
  StateReport report;
  std::optional<double> wanted;
  multigrid::Goal step_goal = goal;
  step_goal.is_newton_step = true;
  step_goal.target = [&](double norm) {
    if (!wanted) wanted = goal.target(report.initial_residual = norm);
    const double reduction = std::clamp(norm / report.initial_residual, 1e-4, 0.03);
    return norm <= *wanted ? norm : std::max(*wanted / 2, reduction * norm);
  };
  double least = std::numeric_limits<double>::infinity();
  int idle = 0;
  for (int step = 0, faults = 0; step < most_steps && idle < 3; ++step) {
    const Equation tangent = equation.linearised(x.state());
    Field<double> before = ensemble::copy_of<double>(x.state());
    const multigrid::Report last = solve(tangent, x, step_goal);
    report.cycles += last.cycles;
    report.residual = last.initial_residual;
    report.outcome = last.outcome;
    if (last.cycles == 0 || last.outcome == multigrid::Outcome::diverged) {
      if (step > 0 && last.outcome == multigrid::Outcome::diverged) report.fault = no_state;
      return report;
    }
    const Damping damping = damp(equation, tangent, before, x.state());
    if (!damping.fault.empty() && (damping.is_blocked || ++faults == most_faults)) {
      report.fault = damping.fault;
      break;
    }
    const bool is_small = report.residual < 1e-4 * report.initial_residual ||
                          last.outcome == multigrid::Outcome::stalled;
    idle = is_small && report.residual > 0.9 * least ? idle + 1 : 0;
    least = std::min(least, report.residual);
  }
  report.outcome = multigrid::Outcome::stalled;
  if (report.fault.empty() && idle == 0 && least > 1e-2 * report.initial_residual)
    report.fault = no_state;
  return report;
}

double sound_level(const Equation& equation, double level) {
  if (equation.is_linear()) return level;
  Field<double> state(ensemble::blocks_for(equation.samples()), equation.nodes().size());
  std::string first_fault;
  for (const double shift : {0.0, 1e-3, 1.0, 1e3, -1.0}) {
    const double tried = level + shift * std::max(1.0, std::abs(level));
    equation.set_to_constant(tried, state);
    const Passage passage(equation, state, equation.nonlinear_terms(state, 0)[0], state);
    std::optional<Index> unsound;
    for (Index j = equation.samples() - 1; j >= 0; --j) {
      if (!passage.is_sound(j, 0)) unsound = j;
    }
    if (!equation.nodes().grid().all.any(unsound.has_value())) return tried;
    if (shift == 0) first_fault = equation.describe_fault(state, state, unsound);
  }
  throw InputError(first_fault);
}

}  // namespace tutti::optimize
