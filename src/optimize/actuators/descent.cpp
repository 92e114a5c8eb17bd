#include "optimize/actuators/descent.hpp"

#include <fmt/ranges.h>

#include <utility>

#include "parallel/timers.hpp"
#include "tutti/errors.hpp"

namespace tutti::optimize {
namespace {

constexpr double short_step = 1e-4;
constexpr double length_per_tolerance = 1e5;

std::string describe_runaways(const Optimum& optimum, const Options& options) {
  std::vector<std::string> names;
  for (const Index k : optimum.runaways) {
    names.push_back(fmt::format("'{}' ({})", options.actuators[k].name,
                                optimum.u[k] > 0 ? "upwards" : "downwards"));
  }
  return fmt::format(
      "the problem is unbounded: the objective falls without end with the actuator {}. Give it a "
      "bound, or add a limit or objective.l2",
      fmt::join(names, " and "));
}

/// Empty if all limits hold.
std::string describe_broken_limits(const Optimum& optimum, std::span<const Bound> bounds,
                                   const Options& options) {
  std::vector<std::string> broken;
  std::vector<std::string> rivals;
  for (Index b = 0; b < count(bounds); ++b) {
    const std::string& name = options.limits[bounds[b].limit].name;
    if (optimum.excesses[b] > 0) {
      broken.push_back(fmt::format("'{}' misses its {} bound by {:.4g}", name,
                                   bounds[b].sign > 0 ? "upper" : "lower", optimum.excesses[b]));
    } else if (optimum.prices[b] > 0) {
      rivals.push_back("'" + name + "'");
    }
  }
  if (broken.empty()) return "";
  return fmt::format(
      "the limits cannot all hold. At the control that comes nearest, {}{}. Ease them, or the "
      "bounds of the actuators",
      fmt::join(broken, ", and "),
      rivals.empty() ? "" : fmt::format(", with no room left at {}", fmt::join(rivals, " and ")));
}

Ending unsolved_states() {
  return {Status::not_converged,
          "the state equations of some samples did not reach solver.tolerance"};
}

}  // namespace

std::optional<Ending> Descent::find(Responses& responses, const Multipliers* multipliers,
                                    bool keeps_curvature) {
  if (shortlist_) shortlist_->apply(responses);
  const auto after_batch = [&](Index done, Index total) {
    return should_stop_(responses, done, total);
  };
  const Survey::Result result = keeps_curvature
                                    ? survey_.complete_slopes(responses, responses_, after_batch)
                                    : survey_.complete(responses, multipliers, after_batch);
  fault_ = result.fault;
  if (result.was_stopped) return Ending::of(multigrid::Outcome::stopped);
  if (survey_.solver().tally().has_converged) return {};
  return unsolved_states();
}

double Descent::solve_in_region() {
  const parallel::PhaseTimer timer("programme");
  const SampledObjective objective(groups_, responses_, options_);
  Programme programme = make_programme(objective, options_);
  if (first_scales_.size() == 0) {
    first_scales_ = programme.scales;
    cost_scale_ = programme.cost_scale;
    bounds_ = programme.bounds;
  }
  programme.scales = scales_ = first_scales_.cwiseMax(responses_.origin.cwiseAbs());
  programme.cost_scale =
      std::max(cost_scale_,
               std::abs(objective.value(objective.risk_at(responses_.origin), responses_.origin)));
  programme.bounds = bounds_;
  programme.lower = programme.lower.cwiseMax(responses_.origin - radius_ * scales_);
  programme.upper = programme.upper.cwiseMin(responses_.origin + radius_ * scales_);
  optimum_ = solve_programme(programme);
  journal_.residual = optimum_->gap;
  return objective.value(optimum_->risk, optimum_->u);
}

Ending Descent::verdict() {
  journal_.record_newton_step(1);
  if (!survey_.solver().tally().is_accurate()) return unsolved_states();
  if (!optimum_->runaways.empty())
    return {Status::not_converged, describe_runaways(*optimum_, options_)};
  if (std::string broken = describe_broken_limits(*optimum_, bounds_, options_); !broken.empty()) {
    return {Status::not_converged, std::move(broken)};
  }
  if (optimum_->has_converged) return {};
  return {Status::not_converged,
          "the interior-point method for the actuators stopped making progress"};
}

double Descent::fine(const std::vector<double>& excesses) const {
  double total = 0;
  for (Index b = 0; b < count(excesses); ++b) total += fines_[b] * excesses[b];
  return total;
}
double Descent::merit(const Responses& responses, const Risk& risk) const {
  const SampledObjective objective(groups_, responses, options_);
  return objective.value(risk, responses.origin) + fine(excesses_at_origin(objective, bounds_));
}

void Descent::adjust_fines(bool may_fall) {
  fines_.resize(bounds_.size());
  for (Index b = 0; b < count(bounds_); ++b) {
    const double least =
        optimum_->excesses[b] > 0 ? 100 * cost_scale_ / bounds_[b].scale : 2 * optimum_->prices[b];
    fines_[b] = std::max(least, may_fall ? (fines_[b] + least) / 2 : fines_[b]);
  }
}

bool Descent::has_runaways() {
  constexpr double endless = 1e12;
  const VectorXd sizes = optimum_->u.cwiseQuotient(first_scales_).cwiseAbs();
  for (Index k = 0; k < sizes.size(); ++k) {
    if (sizes.maxCoeff() > endless && sizes[k] > sizes.maxCoeff() / 10)
      optimum_->runaways.push_back(k);
  }
  return !optimum_->runaways.empty();
}

bool Descent::judge(Responses trial, const Stride& stride) {
  const Stride judged = retreat_ ? retreat_->second : stride;
  const double gained = !fault_.empty()
                            ? -std::numeric_limits<double>::infinity()
                            : merit(retreat_ ? retreat_->first : responses_, optimum_->risk) -
                                  merit(trial, optimum_->risk);
  // The last steps gain less than the errors of the responses.
  const double doubt = (stride.length < short_step ? 1e-6 : options_.tolerance) * stride.unit;
  const bool is_good = gained > judged.gain / 100 - doubt;
  journal_.record_newton_step(is_good ? 1 : 0);
  if (!is_good && !retreat_ && !bounds_.empty() && fault_.empty()) {
    retreat_.emplace(std::exchange(responses_, std::move(trial)), stride);
    return false;
  }
  if (is_good) {
    responses_ = std::move(trial);
    if (gained > judged.gain / 2) radius_ = std::max(radius_, 4 * judged.length);
  } else {
    if (retreat_) responses_ = std::move(retreat_->first);
    radius_ = judged.length / 4;
  }
  retreat_.reset();
  return is_good;
}

Ending Descent::run(double enough, const std::optional<Multipliers>& first) {
  constexpr int most_steps = 200;
  radius_ = std::numeric_limits<double>::infinity();
  optimum_.reset();
  if (const auto ending = find(responses_, first ? &*first : nullptr)) return *ending;
  if (!fault_.empty()) throw InputError(fault_);
  double closing_gain = 0;
  double last_length = radius_;
  for (int step = 0; step < most_steps; ++step) {
    const double expected = solve_in_region();
    if (survey_.is_exact()) return verdict();
    if (!optimum_->runaways.empty() && radius_ > 10) {
      radius_ = 10;
      continue;
    }
    if (has_runaways()) return verdict();
    adjust_fines(step < most_steps / 10);
    const double before = merit(responses_, optimum_->risk);
    const Stride stride{
        (optimum_->u - responses_.origin).cwiseQuotient(scales_).cwiseAbs().maxCoeff(),
        before - expected - fine(optimum_->excesses),
        std::max(std::abs(before), 1e-4 * cost_scale_)};
    journal_.residual = std::max(journal_.residual, stride.gain / stride.unit);
    const bool is_last =
        journal_.residual <= options_.tolerance && (stride.length < radius_ / 2 || fault_.empty());
    // A long step that gains nothing is along a valley, which may end before it does.
    const bool is_along_valley = is_last && stride.length >= short_step;
    // The gain is the square of the length, so a tight tolerance must bound the length too.
    const bool has_settled = stride.length > std::exchange(last_length, stride.length) / 2 ||
                             stride.length < length_per_tolerance * options_.tolerance;
    if ((is_last && !is_along_valley && has_settled) || journal_.residual <= enough)
      return verdict();
    if (radius_ < 1e-6 && !fault_.empty()) throw InputError(fault_);

    Responses trial = survey_.blank(optimum_->u);
    // The last steps hardly change the second derivatives, which are most of the work.
    const bool is_closing =
        journal_.residual < std::exchange(closing_gain, std::min(journal_.residual / 30, 1e-3));
    const bool keeps_curvature = is_closing && 2 * trial.outputs() < trial.actuators();
    if (const auto ending = find(trial, &optimum_->multipliers, keeps_curvature)) {
      optimum_.reset();
      return *ending;
    }
    if (judge(std::move(trial), stride) && is_along_valley) return verdict();
  }
  return {Status::not_converged, "the steps for the actuators did not settle"};
}

}  // namespace tutti::optimize
