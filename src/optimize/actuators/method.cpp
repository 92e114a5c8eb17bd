// The solve for actuators: its start, its checkpoints, the samples that it attends to, and its
// result.

#include <utility>

#include "ensemble/recycler.hpp"
#include "optimize/actuators/descent.hpp"
#include "optimize/control_kind.hpp"
#include "optimize/problem/actuator_control.hpp"

namespace tutti::optimize {
namespace {

class ActuatorMethod {
 public:
  ActuatorMethod(const Batches& batches, const Options& options, const Observer& observer,
                 std::optional<Iterate> start)
      : groups_(batches.grid.samples),
        options_(options),
        observer_(observer),
        survey_(batches, options),
        journal_(0, observer.progress, start ? Progress(*start) : Progress()),
        earlier_cycles_(journal_.progress.cycles),
        descent_(groups_, options, survey_, shortlist_, responses_, journal_,
                 std::bind_front(&ActuatorMethod::should_stop, this)) {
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
      is_resumed_ = true;
    }
    if (survey_.is_exact() || !Shortlist::repays(options, groups_.sum(batches.share.size())))
      return;
    shortlist_.emplace(groups_, batches.weights(), options.risk.level);
    if (is_resumed_) shortlist_->recover(responses_);
  }

  Solution solve() {
    Solution solution;
    const Ending ending = shortlist_ ? descend_on_shortlists() : descent_.run();
    const std::optional<Optimum>& optimum = descent_.optimum();
    solution.status = ending.status;
    solution.reason = ending.reason;
    solution.residual = survey_.solver().tally().residual;
    solution.levels = survey_.solver().levels();
    if (ending.status == Status::converged && survey_.moments()) add_outcome(*optimum, solution);
    solution.iterate = snapshot(responses_);
    if (!optimum || ending.status == Status::interrupted) return solution;
    solution.actuators.assign(optimum->u.begin(), optimum->u.end());
    solution.residual = std::max(survey_.is_exact() || survey_.moments() ? solution.residual : 0,
                                 journal_.residual);
    if (options_.risk.kind == RiskKind::cvar) solution.smoothing = optimum->risk.width();
    if (ending.status != Status::converged) return solution;
    const std::vector<Bound>& bounds = descent_.bounds();
    solution.shadow_prices.resize(options_.limits.size());
    for (Index b = 0; b < count(bounds); ++b) {
      // The multipliers of two bounds that are one equation mean only their difference.
      const LimitOptions& limit = options_.limits[bounds[b].limit];
      double& price = solution.shadow_prices[bounds[b].limit];
      price = std::abs(price + (limit.lower == limit.upper ? -1 : 1) * optimum->prices[b]);
    }
    return solution;
  }

 private:
  /// All that the responses say of the optimum.
  void add_outcome(const Optimum& optimum, Solution& solution) const {
    const SampledObjective objective(groups_, responses_, options_);
    const VectorXd step = optimum.u - responses_.origin;
    solution.objective = objective.value(optimum.risk, optimum.u);
    solution.control_norm = optimum.u.norm();
    solution.costs = objective.costs(optimum.u);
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

  bool should_stop(Responses& saved, Index done, Index total) {
    if (observer_.batch_done) observer_.batch_done(done, total);
    Iterate iterate = snapshot(saved);
    const bool stops = observer_.should_stop && observer_.should_stop(iterate);
    saved.table = std::move(iterate.responses);
    return stops;
  }

  /// A first list gives a rough control, whose costs tell the samples that matter.
  Ending descend_on_shortlists() {
    constexpr double rough_gain = 0.1;
    constexpr double rough_states = 1e-3;
    const VectorXd start = responses_.origin;
    std::optional<Multipliers> multipliers;
    for (bool is_rough = !is_resumed_;; is_rough = false) {
      Ending ending = descent_.run(is_rough ? rough_gain : -1, std::exchange(multipliers, {}));
      if (ending.status == Status::interrupted) return ending;
      if (ending.status != Status::converged) break;

      // The values of all samples are not saved, so their last batch is no place to stop.
      Responses all = survey_.blank(descent_.optimum()->u);
      const Survey::Result result = survey_.complete_values(
          all, is_rough ? rough_states : options_.tolerance, [&](Index done, Index total) {
            return done < total && should_stop(responses_, done, total);
          });
      if (result.was_stopped) return Ending::of(multigrid::Outcome::stopped);
      if (!result.fault.empty() || !survey_.solver().tally().is_accurate()) break;

      const SampledObjective objective(groups_, all, options_);
      const std::vector<double> costs = objective.costs(all.origin);
      if (is_rough) {
        shortlist_->choose(costs);
        multipliers = objective.multipliers(objective.risk_at(all.origin), all.origin);
        responses_ = survey_.blank(all.origin);
      } else if (!shortlist_->extend(costs, descent_.optimum()->risk)) {
        responses_ = std::move(all);
        return ending;
      }
    }
    // What fails for some samples, or under a control that only they have chosen, proves nothing.
    shortlist_.reset();
    responses_ = survey_.blank(start);
    return descent_.run();
  }

  const parallel::Communicator& groups_;
  const Options& options_;
  const Observer& observer_;
  Survey survey_;
  Journal journal_;
  int earlier_cycles_;
  Responses responses_;
  bool is_resumed_ = false;
  std::optional<Shortlist> shortlist_;
  Descent descent_;
};

struct ActuatorSolver final : ControlSolver {
  Solution solve(const Batches& batches, const Options& options, const Observer& observer,
                 std::optional<Iterate> start) override {
    check_options(options, {});
    const ensemble::Recycler recycler;
    return ActuatorMethod(batches, options, observer, std::move(start)).solve();
  }
};

}  // namespace

ControlKind actuator_kind() {
  return {"actuators", [](const Options& options) { return !options.actuators.empty(); },
          [](fem::DiscreteProblem& discrete, const Equation&,
             const Options& options) -> std::unique_ptr<Control> {
            return std::make_unique<ActuatorControl>(discrete.actuators, options);
          },
          []() -> std::unique_ptr<ControlSolver> { return std::make_unique<ActuatorSolver>(); }};
}

}  // namespace tutti::optimize
