#include "optimize/field/newton.hpp"

#include <algorithm>
#include <utility>

#include "ensemble/loops.hpp"
#include "optimize/field/semismooth.hpp"
#include "tutti/errors.hpp"

namespace tutti::optimize {
namespace {

/// By how much each stage narrows the risk's bend.
constexpr double narrowing = 4;
/// A stage ends with a nearly full step that expects to gain less than this share of the bend's
/// reach. Smoothing moves the objective by about that reach, so more would be wasted.
constexpr double stage_accuracy = 0.1;
/// The least that a linear solve is asked to leave of its residual.
constexpr double tightest_forcing = 1e-7;
constexpr int most_vain_steps = 30;

/// A stage that would be nearly the last is the last.
double snapped(double width, double last) { return width < 2.5 * last ? last : width; }

}  // namespace

void widen_bend(const Task& task, double width) {
  std::optional<double>& present = task.bookmark().width;
  present = std::max(present.value_or(0), snapped(width, Risk(task.options.risk).width()));
}

Risk Newton::final_risk(const SampleValues& costs) {
  // A choice that sits on the edge of two round widths must not go back and forth for ever.
  constexpr int most_widenings = 3;
  const Risk risk = task_.risk_at(costs, point_.control);
  const bool widens = final_risk_ && risk.width() > final_risk_->width();
  if (!widens || ++widenings_ <= most_widenings) final_risk_ = risk;
  return *final_risk_;
}

std::optional<Ending> Newton::solve(double tolerance, const Pause& pause) {
  tolerance_ = std::min(tolerance, task_.options.tolerance);
  Journal& journal = task_.journal;
  Bookmark& bookmark = task_.bookmark();
  if (!bookmark.forcing) bookmark.forcing = problem_.equation.is_linear() ? 1e-2 : 1e-1;
  StallWatch watch;
  bool was_long = true;
  for (std::optional<Stride> last;;) {
    const SampleValues costs = problem_.costs(point_.x.state());
    const Risk wanted = final_risk(costs);
    const double width_before = std::max(bookmark.width.value_or(0), wanted.width());
    double& width = bookmark.width.emplace(width_before);
    RiskWeights weights = task_.weights(wanted.with_width(width), costs);
    const bool ends_stage = last && last->ends_stage;
    const bool pauses = ends_stage && pause && pause(weights, width == wanted.width());
    if (ends_stage && !pauses && width > wanted.width()) {
      width = snapped(width / narrowing, wanted.width());
      vain_ = {};
      weights = task_.weights(wanted.with_width(width), costs);
    }
    const Equation tangent = problem_.equation.linearised(point_.x.state());
    const double residual = task_.measure(tangent, point_.x, weights);
    if (last) journal.record_newton_step(last->length, width);
    // Far from the solution the adjoints, and so the curvature of the equation, mean little.
    if (!last && !problem_.equation.is_linear()) convex_steps_ = residual > 0.05 ? 3 : 0;

    const bool is_final = width == wanted.width();
    if (is_final && residual <= tolerance) {
      point_.control = problem_.control_for(problem_.mean_adjoint(point_.x));
      return Ending{};
    }
    if (!std::isfinite(residual)) return Ending::of(multigrid::Outcome::diverged);
    if (last && is_final && watch.has_stalled(residual, last->length)) {
      return Ending::of(multigrid::Outcome::stalled);
    }
    // A stop here would lose the end of the stage, which a resumed solve might then never pass.
    if (pauses) return {};
    if (auto ending = task_.interruption(point_, last.has_value())) return ending;

    Centre centre = Centre::here;
    if (expected_) {
      centre = Centre::expected;
      weights = *std::exchange(expected_, std::nullopt);
      for (Index j = 0; j < costs.size(); ++j) weights.shifts[j] = costs[j] - weights.excesses[j];
    } else if (width < width_before) {
      centre = Centre::narrowed;
      weights = task_.weights(wanted.with_width(width_before), costs);
      weights.narrow(width_before / width);
    }
    const double reduction = std::min(*bookmark.forcing, is_final ? residual : 1);
    last = step(tangent, wanted.with_width(width), costs, weights, reduction, centre);
    // After a step that was cut short, one full step may gain little only for want of curvature.
    last->ends_stage &= std::exchange(was_long, last->length > 0.5);
    if (std::isnan(last->length)) return Ending::failed_line_search();
    if (vain_.steps >= most_vain_steps) {
      return Ending{Status::not_converged,
                    "the Newton steps no longer lower the objective. If pde.nonlinear or a "
                    "boundary's nonlinear term has a kink, "
                    "as from max, min or abs, the minimum may lie on it: round it off",
                    true};
    }
  }
}

void Newton::start_from(const RiskWeights& weights, double reduction) {
  QuadraticModel model(problem_, problem_.equation, point_.x, weights);
  if (!problem_.control.is_smooth())
    problem_.costs.move_to_target(problem_.equation.fixed(), point_.x.state());
  minimise(model, reduction);
  point_.control = problem_.control_for(problem_.mean_adjoint(point_.x));
}

bool Newton::minimise(QuadraticModel& model, double reduction) {
  constexpr int most_steps = 100;
  constexpr int most_doubtful_cycles = 60;
  const bool is_smooth = problem_.control.is_smooth();
  const bool may_be_indefinite =
      convex_steps_ == 0 &&
      (!problem_.equation.is_linear() || task_.options.risk.kind == RiskKind::mean_variance);
  const double least = floor();
  SemismoothNewton method(task_, model, point_.control);
  std::optional<double> wanted;
  StallWatch watch;
  double last_length = 0;
  const auto target = [&](double norm) {
    if (!wanted) wanted = std::max(reduction * norm, std::min(least, norm / 2));
    if (norm <= *wanted || watch.has_stalled(norm / task_.reference(), last_length)) return norm;
    return is_smooth ? *wanted : std::max(*wanted / 2, method.forcing() * norm);
  };
  for (int k = 0; k < (is_smooth ? 1 : most_steps); ++k) {
    const auto [length, outcome] =
        method.step({target, may_be_indefinite ? most_doubtful_cycles : 0}, point_.x);
    if (outcome == multigrid::Outcome::diverged) return false;
    if (may_be_indefinite && outcome == multigrid::Outcome::out_of_cycles) return false;
    if (!(length > 0) || outcome == multigrid::Outcome::stalled) break;
    last_length = length;
  }
  return true;
}

double Newton::length_along(const LineSearch& line, Centre centre, bool is_newton_step) const {
  // Only a step that stays between two feasible controls is sure to be feasible.
  const double longest = problem_.control.is_smooth() && problem_.is_quadratic() ? 2 : 1;
  if (is_newton_step) return line.newton_length(longest);
  const double best = line.best_length(longest);
  // The full step also takes the weights to where they belong, which the objective does not show.
  return centre == Centre::expected && best > 0.5 ? 1 : best;
}

auto Newton::step(const Equation& tangent, const Risk& risk, const SampleValues& costs,
                  const RiskWeights& weights, double reduction, Centre centre) -> Stride {
  using Curvature = QuadraticModel::Curvature;
  Unknowns& x = point_.x;
  QuadraticModel model(problem_, tangent, x, weights,
                       convex_steps_ > 0 ? Curvature::convex : Curvature::exact);
  model.add_risk_curvature(x.state(), QuadraticModel::Threshold::eliminated);
  multigrid::copy(x, before_.x);
  before_.control = point_.control;
  const bool is_solved = minimise(model, reduction);
  const NodalVector q = problem_.mean_adjoint(x);
  const NodalVector control = problem_.control_for(q);

  NodalVector change = control;
  for (Index i = 0; i < count(change); ++i) change[i] -= point_.control[i];
  const FieldControl& field = problem_.control;
  const double bend = problem_.cost_unit * model.equation_curvature(before_.x.state(), x.state());
  const LineSearch::Parabola effort{problem_.adjoint_unit * field.product(change, q),
                                    field.l2() * field.product(change, change)};
  const LineSearch line(problem_, risk, costs, problem_.costs.along(before_.x.state(), x.state()),
                        {effort.slope_at_end + bend, effort.curvature + bend});
  if (convex_steps_ == 0 && (!is_solved || line.curvature() < 0) && failures_ < 8) {
    std::swap(x, before_.x);
    convex_steps_ = 2 << failures_++;
    return {0, false};
  }
  double& forcing = *task_.bookmark().forcing;
  const bool is_plain = centre == Centre::here && !model.overstates_curvature();
  const bool too_rough = is_plain && !line.is_newton_step() && forcing > tightest_forcing;
  double length = is_solved ? length_along(line, centre, is_plain && !too_rough) : std::nan("");
  if (std::isnan(length)) {
    std::swap(x, before_.x);
    return {length, false};
  }
  if (problem_.equation.is_linear()) {
    shorten_step(before_.x, length, x);
    shorten_step(before_.control, length, point_.control = control);
  } else {
    length = follow_equation(tangent, risk, control, effort, length);
  }
  if (too_rough) {
    // Where samples differ greatly, a small residual can hide a large error in some costs.
    forcing /= 10;
    const auto target = [least = floor()](double norm) { return std::max(1e-2 * norm, least); };
    task_.solve_states(point_, {.target = target, .is_newton_step = true});
  }
  const bool gains_little = line.curvature() / 2 < stage_accuracy * line.reach();
  const bool has_arrived = length > 0.5 || (length == 0 && !is_plain);
  if (convex_steps_ > 0 && has_arrived) --convex_steps_;
  return {length, centre == Centre::here && length > 0.5 && gains_little};
}

double Newton::follow_equation(const Equation& tangent, const Risk& risk,
                               const NodalVector& control, const LineSearch::Parabola& effort,
                               double length) {
  constexpr int most_halvings = 8;
  constexpr int most_halvings_for_faults = 14;
  double& forcing = *task_.bookmark().forcing;
  const multigrid::Goal goal =
      rough_goal(std::max(floor(), forcing / 5 * task_.journal.residual * task_.reference()));
  const double before = corrected_risk(risk, before_);
  const double size = std::abs(before) + problem_.control.cost(before_.control);
  Unknowns full;
  multigrid::copy(point_.x, full);
  for (int halvings = 0;; ++halvings, length /= 2) {
    multigrid::copy(full, point_.x);
    shorten_step(before_.x, length, point_.x);
    shorten_step(before_.control, length, point_.control = control);
    const Damping damping = damp(problem_.equation, tangent, before_.x.state(), point_.x.state());
    const std::string fault = damping.is_blocked ? damping.fault : task_.try_states(point_, goal);
    if (!fault.empty()) {
      if (halvings == most_halvings_for_faults) throw InputError(fault);
      continue;
    }
    const double gain = (before - corrected_risk(risk, point_) - effort.change(length)) / size;
    if (gain < -1e-6 && halvings < most_halvings) continue;
    // Rough solves are the first suspect if only a short step will do.
    if (halvings > 2) forcing = std::max(forcing / 10, tightest_forcing);
    vain_.steps += halvings > 0 ? 1 : 0;
    vain_.gain += gain;
    if (vain_.gain > 1e-3) vain_ = {};
    return length;
  }
}

double Newton::corrected_risk(const Risk& risk, Point& point) const {
  const parallel::NodeMap& nodes = problem_.nodes();
  Field<double> residuals(point.x.blocks(), nodes.owned());
  problem_.control.drive(problem_.equation, point.control).residual(point.x.state(), residuals);
  const SampleValues corrections = ensemble::sum_over_nodes(
      nodes.grid().space, problem_.weights.size(), nodes.owned(),
      [&](Index b, Index i) { return point.x.adjoint()[b][i] * residuals[b][i]; });
  return risk.value(problem_.of_all_samples(problem_.costs(point.x.state())),
                    problem_.all_weights) -
         problem_.cost_unit * ensemble::dot(nodes.grid().samples, problem_.weights, corrections);
}

}  // namespace tutti::optimize
