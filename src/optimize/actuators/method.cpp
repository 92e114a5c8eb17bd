// The responses to the actuators make a small programme. Where they hold only near their origin,
// they are found again at its optimum: sequential programming, in a region that they are trusted
// in.

#include <fmt/ranges.h>

#include "optimize/actuators/programme.hpp"
#include "optimize/actuators/survey.hpp"
#include "optimize/journal.hpp"
#include "parallel/timers.hpp"
#include "tutti/errors.hpp"

namespace tutti::optimize {
namespace {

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
      rivals.empty() ? ""
                     : fmt::format(", while {} only just hold(s)", fmt::join(rivals, " and ")));
}

class ActuatorMethod {
 public:
  ActuatorMethod(const Batches& batches, const Options& options, const Observer& observer,
                 std::optional<Iterate> start)
      : groups_(batches.grid.samples),
        options_(options),
        observer_(observer),
        survey_(batches, options),
        journal_(0, observer.progress, start ? Progress(*start) : Progress()),
        earlier_cycles_(journal_.progress.cycles) {
    VectorXd origin(count(options.actuators));
    for (Index k = 0; k < origin.size(); ++k) {
      origin[k] = start ? start->control.at(k)
                        : std::clamp(0.0, options.actuators[k].lower, options.actuators[k].upper);
    }
    responses_ = survey_.blank(origin);
    if (start && start->responses.size() == responses_.table.size())
      responses_.table = std::move(start->responses);
  }

  Solution solve() {
    Solution solution;
    const Ending ending = iterate();
    solution.status = ending.status;
    solution.reason = ending.reason;
    solution.residual = survey_.solver().tally().residual;
    solution.iterate = snapshot(responses_);
    if (!optimum_) return solution;
    solution.actuators.assign(optimum_->u.begin(), optimum_->u.end());
    solution.residual = std::max(solution.residual, journal_.residual);
    if (options_.risk.kind == RiskKind::cvar) solution.smoothing = optimum_->risk.width();
    solution.shadow_prices.resize(options_.limits.size(),
                                  ending.status == Status::converged ? 0 : std::nan(""));
    for (Index b = 0; b < count(bounds_); ++b)
      solution.shadow_prices[bounds_[b].limit] += optimum_->prices[b];
    return solution;
  }

 private:
  /// It takes the table.
  Iterate snapshot(Responses& responses) {
    journal_.progress.cycles = earlier_cycles_ + static_cast<int>(survey_.solver().tally().cycles);
    return {journal_.progress,
            {},
            {},
            {responses.origin.begin(), responses.origin.end()},
            std::move(responses.table),
            responses.width()};
  }

  /// Completes the responses. There is an ending if the solve cannot go on.
  std::optional<Ending> find(Responses& responses, const Multipliers* multipliers) {
    const Survey::Result result =
        survey_.complete(responses, multipliers, [&](Index done, Index total) {
          if (observer_.batch_done) observer_.batch_done(done, total);
          Iterate iterate = snapshot(responses);
          const bool stops = observer_.should_stop && observer_.should_stop(iterate);
          responses.table = std::move(iterate.responses);
          return stops;
        });
    fault_ = result.fault;
    if (result.was_stopped) return Ending::of(multigrid::Outcome::stopped);
    if (survey_.solver().tally().has_converged) return {};
    return Ending{Status::not_converged,
                  "the state equations of some samples did not reach solver.tolerance"};
  }

  /// Sets the optimum within `radius` scales of the origin. Returns the objective that it expects.
  double solve_within(double radius) {
    const parallel::PhaseTimer timer("programme");
    const SampledObjective objective(groups_, responses_, options_);
    Programme programme = make_programme(objective, options_);
    if (scales_.size() == 0) {
      scales_ = programme.scales;
      cost_scale_ = programme.cost_scale;
      bounds_ = programme.bounds;
    }
    programme.scales = scales_.cwiseMax(responses_.origin.cwiseAbs());
    programme.cost_scale = std::max(
        cost_scale_,
        std::abs(objective.value(objective.risk_at(responses_.origin), responses_.origin)));
    programme.bounds = bounds_;
    programme.lower = programme.lower.cwiseMax(responses_.origin - radius * scales_);
    programme.upper = programme.upper.cwiseMin(responses_.origin + radius * scales_);
    optimum_ = solve_programme(programme);
    journal_.residual = optimum_->gap;
    return objective.value(optimum_->risk, optimum_->u);
  }

  Ending verdict() const {
    if (!optimum_->runaways.empty())
      return {Status::not_converged, describe_runaways(*optimum_, options_)};
    if (std::string broken = describe_broken_limits(*optimum_, bounds_, options_);
        !broken.empty()) {
      return {Status::not_converged, std::move(broken)};
    }
    if (optimum_->has_converged) return {};
    return {Status::not_converged,
            "the interior-point method for the actuators stopped making progress"};
  }

  /// What failing bounds add to the merit of a control.
  double fine(const std::vector<double>& excesses) const {
    double total = 0;
    for (Index b = 0; b < count(excesses); ++b) total += fines_[b] * excesses[b];
    return total;
  }
  double merit(const Responses& responses, const Risk& risk) const {
    const SampledObjective objective(groups_, responses, options_);
    return objective.value(risk, responses.origin) + fine(excesses_at_origin(objective, bounds_));
  }

  Ending iterate() {
    constexpr int most_steps = 100;
    constexpr double endless = 1e9;
    if (const auto ending = find(responses_, nullptr)) return *ending;
    if (!fault_.empty()) throw InputError(fault_);
    double radius = std::numeric_limits<double>::infinity();
    for (int step = 0; step < most_steps; ++step) {
      const double expected = solve_within(radius);
      if (survey_.is_exact()) {
        journal_.record_newton_step(1);
        return verdict();
      }
      if (!optimum_->runaways.empty()) {
        radius = 10;
        continue;
      }
      fines_.resize(bounds_.size());
      for (Index b = 0; b < count(bounds_); ++b) {
        const double least = optimum_->excesses[b] > 0 ? 100 * cost_scale_ / bounds_[b].scale
                                                       : 2 * optimum_->prices[b];
        fines_[b] = std::max(least, (fines_[b] + least) / 2);
      }
      const double before = merit(responses_, optimum_->risk);
      const double gain = before - expected - fine(optimum_->excesses);
      const VectorXd lengths = (optimum_->u - responses_.origin).cwiseQuotient(scales_).cwiseAbs();
      const double length = lengths.maxCoeff();
      journal_.residual =
          std::max(journal_.residual, gain / std::max(std::abs(before), 1e-4 * cost_scale_));
      if (journal_.residual <= options_.tolerance && (length < radius / 2 || fault_.empty())) {
        journal_.record_newton_step(1);
        return verdict();
      }
      if (radius < 1e-6 && !fault_.empty()) throw InputError(fault_);
      if (length > endless) {
        for (Index k = 0; k < lengths.size(); ++k) {
          if (lengths[k] > length / 10) optimum_->runaways.push_back(k);
        }
        return verdict();
      }

      Responses trial = survey_.blank(optimum_->u);
      if (const auto ending = find(trial, &optimum_->multipliers)) {
        optimum_.reset();
        return *ending;
      }
      const double gained = fault_.empty() ? before - merit(trial, optimum_->risk) : -1;
      // The last steps gain less than the errors of the responses, and must not be refused.
      const bool is_taken = fault_.empty() && (gained > gain / 100 || journal_.residual < 1e-6);
      journal_.record_newton_step(is_taken ? 1 : 0);
      if (is_taken) responses_ = std::move(trial);
      if (!is_taken) radius = length / 4;
      if (is_taken && gained > gain / 2) radius = std::max(radius, 4 * length);
    }
    return {Status::not_converged, "the steps for the actuators did not settle"};
  }

  const parallel::Communicator& groups_;
  const Options& options_;
  const Observer& observer_;
  Survey survey_;
  Journal journal_;
  int earlier_cycles_;
  Responses responses_;
  std::optional<Optimum> optimum_;
  std::string fault_;  ///< Of the last survey.
  // Those of the first programme serve all.
  VectorXd scales_;
  double cost_scale_ = 0;
  std::vector<Bound> bounds_;
  std::vector<double> fines_;  ///< For each unit by which a bound fails.
};

}  // namespace

Solution solve(const Batches& batches, const Options& options, const Observer& observer,
               std::optional<Iterate> start) {
  check_options(options, {});
  return ActuatorMethod(batches, options, observer, std::move(start)).solve();
}

}  // namespace tutti::optimize
