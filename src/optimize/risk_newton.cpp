#include "optimize/risk_newton.hpp"

#include <algorithm>
#include <utility>

#include "ensemble/halo.hpp"
#include "optimize/methods.hpp"
#include "optimize/tail.hpp"

namespace tutti::optimize {
namespace {

/// By how much each stage narrows the risk's bend.
constexpr double narrowing = 4;
/// A stage ends with a nearly full step that expects to gain less than this share of the bend's
/// reach. Smoothing moves the objective by about that reach, so more would be wasted.
constexpr double stage_accuracy = 0.1;
/// What a linear solve may leave of its residual at first, and at the least.
constexpr double loosest_forcing = 1e-2;
constexpr double tightest_forcing = 1e-7;

}  // namespace

RiskNewton::RiskNewton(Run& run)
    : run_(run),
      problem_(run.problem()),
      prox_(problem_.prox(run.options().control)),
      final_risk_(run.options().risk),
      tail_needs_(run.solver().needs()),
      width_(run.scalar("width", final_risk_.width())),
      forcing_(run.scalar("forcing", loosest_forcing)),
      floor_(run.options().tolerance * run.reference() / 4) {}

Ending RiskNewton::solve() {
  StallWatch watch;
  for (std::optional<Progress> last;;) {
    const double width_before = width_;
    if (last && last->ends_stage) width_ = narrowed(width_);
    const Risk risk = final_risk_.with_width(width_);
    const SampleValues costs = problem_.costs(run_.x.state());
    RiskWeights weights = run_.risk_weights(risk, costs);
    run_.measure(prox_, weights);
    if (last) run_.record_newton_step(last->length, width_);
    // The history so far may be that of only some samples.
    if (!last && run_.books().newton_iterations > 0 && !run_.is_resumed()) run_.record(0, width_);

    const bool is_final = width_ == final_risk_.width();
    if (is_final && run_.residual <= run_.options().tolerance) {
      run_.control = control_for(prox_, run_.mean_adjoint());
      return {};
    }
    if (const auto ending = reason_to_end(last, is_final, watch)) return unfinished(*ending);

    Expansion expansion = Expansion::here;
    if (expected_) {
      expansion = Expansion::expected;
      weights = *std::exchange(expected_, std::nullopt);
      for (Index j = 0; j < costs.size(); ++j) weights.shifts[j] = costs[j] - weights.excesses[j];
    } else if (width_ < width_before) {
      expansion = Expansion::narrowed;
      weights = run_.risk_weights(final_risk_.with_width(width_before), costs);
      weights.narrow(width_before / width_);
    }
    last = step(risk, costs, weights, std::min(forcing_, is_final ? run_.residual : 1), expansion);
    if (std::isnan(last->length)) return unfinished(Ending::failed_line_search());
  }
}

std::optional<Ending> RiskNewton::reason_to_end(const std::optional<Progress>& last, bool is_final,
                                                StallWatch& watch) {
  if (auto ending = run_.setback()) return ending;
  if (!last) return {};
  if (is_final && watch.has_stalled(run_.residual, last->length)) {
    return Ending::of(multigrid::Outcome::stalled);
  }
  if (run_.should_stop()) return Ending::of(multigrid::Outcome::stopped);
  return {};
}

double RiskNewton::narrowed(double width) const {
  const double next = width / narrowing;
  return next < 2.5 * final_risk_.width() ? final_risk_.width() : next;
}

void RiskNewton::start_from(const RiskWeights& weights, double reduction) {
  QuadraticModel model(problem_, problem_.scenarios(), weights);
  if (!prox_.is_linear()) problem_.set_to_guess(ScaledProblem::Guess::target, run_.x);
  run_.control = control_for(prox_, minimise(run_.solver(), model, reduction, run_.x));
}

void RiskNewton::widen_to(double width) { width_ = std::max(width_, narrowed(narrowing * width)); }

NodalVector RiskNewton::minimise(multigrid::Solver& solver, QuadraticModel& model, double reduction,
                                 Unknowns& x) {
  constexpr int most_steps = 100;
  std::optional<double> goal;
  Unknowns before;
  const auto target = [&](double norm) {
    if (!goal) goal = std::max(reduction * norm, std::min(floor_, norm / 2));
    if (norm <= *goal) return norm;
    return prox_.is_linear() ? *goal : std::max(*goal / 2, dual_forcing * norm);
  };
  for (int k = 0; k < (prox_.is_linear() ? 1 : most_steps); ++k) {
    if (!(dual_newton_step(run_, solver, model, target, x, before) > 0)) break;
  }
  return model.mean_adjoint(x);
}

multigrid::Goal RiskNewton::state_goal(double reduction) const {
  return {.target = [=, this](double norm) { return std::max(reduction * norm, floor_); },
          .trust_estimate = true};
}

NodalVector RiskNewton::minimise_model(const RiskWeights& weights, double reduction) {
  const auto on = [&](const Scenarios& scenarios, const RiskWeights& their_weights,
                      multigrid::Solver& solver, Unknowns& x) {
    QuadraticModel model(problem_, scenarios, their_weights);
    model.add_risk_curvature(x.state(), QuadraticModel::Threshold::eliminated);
    return minimise(solver, model, reduction, x);
  };
  if (!run_.options().copies_samples || !Tail::is_short(problem_, weights)) {
    return on(problem_.scenarios(), weights, run_.solver(), run_.x);
  }
  Tail tail(problem_, weights, run_.x, run_.options().linear);
  tail.solver.learn_from(tail_needs_);
  NodalVector q = on(tail.scenarios, tail.weights, tail.solver, tail.x);
  tail_needs_ = tail.solver.needs();
  tail.rejoin(run_, run_.solver(), control_for(prox_, q), state_goal(reduction), run_.x);
  return q;
}

double RiskNewton::length_along(const RiskAlongStep& line, Expansion expansion,
                                bool too_rough) const {
  // Only a step that stays between two feasible controls is sure to be feasible.
  const double longest = prox_.is_linear() ? 2 : 1;
  if (expansion == Expansion::here && !too_rough) return line.newton_length(longest);
  const double best = line.best_length(longest);
  // The full step also takes the weights to where they belong, which the objective does not show.
  return expansion == Expansion::expected && best > 0.5 ? 1 : best;
}

RiskNewton::Progress RiskNewton::step(const Risk& risk, const SampleValues& costs,
                                      const RiskWeights& weights, double reduction,
                                      Expansion expansion) {
  const bool predicts = expansion != Expansion::here;
  Unknowns& x = run_.x;
  multigrid::copy(x, before_);
  const NodalVector q = minimise_model(weights, reduction);
  NodalVector control = control_for(prox_, q);

  ensemble::update_ghosts(problem_.nodes(), x.state());
  NodalVector change = control;
  for (Index i = 0; i < count(change); ++i) change[i] -= run_.control[i];
  const RiskAlongStep line(
      problem_, risk, costs, problem_.costs_along(before_.state(), x.state()),
      {.slope_at_end = problem_.adjoint_unit() * problem_.control_product(change, q),
       .curvature = run_.options().control.l2 * problem_.control_product(change, change)});
  const bool too_rough = !predicts && !line.is_newton_step() && forcing_ > tightest_forcing;
  const double length = length_along(line, expansion, too_rough);
  if (std::isnan(length)) {
    std::swap(x, before_);
    return {length, false};
  }
  for (int f = 0; f < 2; ++f) shorten_step(before_.fields[f], length, x.fields[f]);
  shorten_step(run_.control, length, control);
  run_.control = std::move(control);

  if (too_rough) {
    // Where samples differ greatly, a small residual can hide a large error in some costs.
    forcing_ /= 10;
    run_.solve(run_.solver(), nullptr, {problem_.state_source(problem_.scenarios(), run_.control)},
               x, state_goal(loosest_forcing));
  }
  const bool gains_little = line.curvature() / 2 < stage_accuracy * line.reach();
  return {length, !predicts && length > 0.5 && gains_little};
}

Ending RiskNewton::unfinished(Ending ending) {
  run_.measure(prox_, run_.risk_weights(final_risk_, problem_.costs(run_.x.state())));
  return ending;
}

}  // namespace tutti::optimize
