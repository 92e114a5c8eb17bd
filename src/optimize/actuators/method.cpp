// The responses to the actuators make a small programme. Where they hold only near their origin,
// they are found again at its optimum: sequential programming, in a region that they are trusted
// in.

#include <fmt/ranges.h>

#include <utility>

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
      rivals.empty() ? "" : fmt::format(", with no room left at {}", fmt::join(rivals, " and ")));
}

Ending unsolved_states() {
  return {Status::not_converged,
          "the state equations of some samples did not reach solver.tolerance"};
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
    VectorXd origin = VectorXd::Zero(count(options.actuators));
    for (Index k = 0; start && k < origin.size(); ++k) origin[k] = start->control.at(k);
    responses_ = survey_.blank(origin);
    const bool is_known = start && start->responses.size() == responses_.table.size() &&
                          (survey_.is_exact() || !start->guessed_from);
    if (groups_.any(!is_known)) {
      for (Index k = 0; k < origin.size(); ++k) {
        responses_.origin[k] =
            std::clamp(origin[k], options.actuators[k].lower, options.actuators[k].upper);
      }
    } else {
      responses_.table = std::move(start->responses);
    }
  }

  Solution solve() {
    Solution solution;
    const Ending ending = iterate();
    solution.status = ending.status;
    solution.reason = ending.reason;
    solution.residual = survey_.solver().tally().residual;
    solution.levels = survey_.solver().levels();
    if (ending.status == Status::converged && survey_.moments()) add_outcome(solution);
    solution.iterate = snapshot(responses_);
    if (!optimum_) return solution;
    solution.actuators.assign(optimum_->u.begin(), optimum_->u.end());
    solution.residual = std::max(survey_.is_exact() ? solution.residual : 0, journal_.residual);
    if (options_.risk.kind == RiskKind::cvar) solution.smoothing = optimum_->risk.width();
    if (ending.status != Status::converged) return solution;
    solution.shadow_prices.resize(options_.limits.size());
    for (Index b = 0; b < count(bounds_); ++b) {
      // The multipliers of two bounds that are one equation mean only their difference.
      const LimitOptions& limit = options_.limits[bounds_[b].limit];
      double& price = solution.shadow_prices[bounds_[b].limit];
      price = std::abs(price + (limit.lower == limit.upper ? -1 : 1) * optimum_->prices[b]);
    }
    return solution;
  }

 private:
  /// All that the responses say of the optimum.
  void add_outcome(Solution& solution) const {
    const SampledObjective objective(groups_, responses_, options_);
    const VectorXd step = optimum_->u - responses_.origin;
    solution.objective = objective.value(optimum_->risk, optimum_->u);
    solution.control_norm = optimum_->u.norm();
    solution.costs = objective.costs(optimum_->u);
    for (double& cost : solution.costs) cost = std::max(cost, 0.0);
    solution.readings.resize(responses_.readings());
    for (Index r = 0; r < responses_.readings(); ++r) {
      for (Index j = 0; j < responses_.samples(); ++j) {
        solution.readings[r].push_back(responses_.value(j, r) + responses_.slopes(j, r).dot(step));
      }
    }
    std::vector<double> z{1};
    z.insert(z.end(), step.begin(), step.end());
    auto [mean, deviation] = survey_.moments()->at(z, groups_);
    solution.state_mean = std::move(mean);
    solution.state_std = std::move(deviation);
    solution.notice = survey_.solver().tally().notice();
    solution.has_statistics = true;
  }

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
    return unsolved_states();
  }

  /// Sets the optimum near the origin. Returns the objective that it expects.
  double solve_in_region() {
    const parallel::PhaseTimer timer("programme");
    const SampledObjective objective(groups_, responses_, options_);
    Programme programme = make_programme(objective, options_);
    if (first_scales_.size() == 0) {
      first_scales_ = programme.scales;
      cost_scale_ = programme.cost_scale;
      bounds_ = programme.bounds;
    }
    programme.scales = scales_ = first_scales_.cwiseMax(responses_.origin.cwiseAbs());
    programme.cost_scale = std::max(
        cost_scale_,
        std::abs(objective.value(objective.risk_at(responses_.origin), responses_.origin)));
    programme.bounds = bounds_;
    programme.lower = programme.lower.cwiseMax(responses_.origin - radius_ * scales_);
    programme.upper = programme.upper.cwiseMin(responses_.origin + radius_ * scales_);
    optimum_ = solve_programme(programme);
    journal_.residual = optimum_->gap;
    return objective.value(optimum_->risk, optimum_->u);
  }

  Ending verdict() {
    journal_.record_newton_step(1);
    if (!survey_.solver().tally().is_accurate()) return unsolved_states();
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

  /// Fines that may fall for ever let the steps go round in a circle.
  void adjust_fines(bool may_fall) {
    fines_.resize(bounds_.size());
    for (Index b = 0; b < count(bounds_); ++b) {
      const double least = optimum_->excesses[b] > 0 ? 100 * cost_scale_ / bounds_[b].scale
                                                     : 2 * optimum_->prices[b];
      fines_[b] = std::max(least, may_fall ? (fines_[b] + least) / 2 : fines_[b]);
    }
  }

  /// Notes the actuators that have grown beyond all reason.
  bool has_runaways() {
    constexpr double endless = 1e12;
    const VectorXd sizes = optimum_->u.cwiseQuotient(first_scales_).cwiseAbs();
    for (Index k = 0; k < sizes.size(); ++k) {
      if (sizes.maxCoeff() > endless && sizes[k] > sizes.maxCoeff() / 10)
        optimum_->runaways.push_back(k);
    }
    return !optimum_->runaways.empty();
  }

  /// The step from the origin to the optimum.
  struct Stride {
    double length;  ///< In scales.
    double gain;    ///< Of the merit, by the responses.
    double unit;    ///< To which gains are relative.
  };

  /// Moves to the trial or narrows the region, and returns whether the trial was good. A step along
  /// a curved limit breaks it a little, so one that fails is given a second to make up for that.
  bool judge(Responses trial, const Stride& stride) {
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

  Ending iterate() {
    constexpr int most_steps = 200;
    if (const auto ending = find(responses_, nullptr)) return *ending;
    if (!fault_.empty()) throw InputError(fault_);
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
      const bool is_last = journal_.residual <= options_.tolerance &&
                           (stride.length < radius_ / 2 || fault_.empty());
      // A long step that gains nothing is along a valley, which may end before it does.
      if (is_last && stride.length < short_step) return verdict();
      if (radius_ < 1e-6 && !fault_.empty()) throw InputError(fault_);

      Responses trial = survey_.blank(optimum_->u);
      if (const auto ending = find(trial, &optimum_->multipliers)) {
        optimum_.reset();
        return *ending;
      }
      if (judge(std::move(trial), stride) && is_last) return verdict();
    }
    return {Status::not_converged, "the steps for the actuators did not settle"};
  }

  static constexpr double short_step = 1e-4;

  const parallel::Communicator& groups_;
  const Options& options_;
  const Observer& observer_;
  Survey survey_;
  Journal journal_;
  int earlier_cycles_;
  Responses responses_;
  std::optional<Optimum> optimum_;
  std::string fault_;  ///< Of the last survey.
  VectorXd scales_;
  double radius_ = std::numeric_limits<double>::infinity();  ///< Of the region, in scales.
  /// Where to go back to if the present step fails too, and the step from there.
  std::optional<std::pair<Responses, Stride>> retreat_;
  // Those of the first programme serve all.
  VectorXd first_scales_;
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
