// Most Newton steps go on finding which samples matter, and a coarse level can tell that. The
// finest level then solves for those alone, and takes in any that turn out to be missing.

#include <algorithm>

#include "optimize/forecast.hpp"
#include "optimize/methods.hpp"

namespace tutti::optimize {
namespace {

/// The residual at which the states show which samples matter.
constexpr double rough_states = 1e-3;

/// A rough risk-neutral control is cheap, and shows how widely the costs spread.
void start_from_the_mean(Run& run, RiskNewton& newton) {
  const ScaledProblem& problem = run.problem();
  newton.start_from(RiskWeights(problem.scenarios().size()), 1e-2);
  const auto [lowest, highest] =
      std::ranges::minmax(problem.of_all_samples(problem.costs(run.x.state())));
  newton.widen_to((highest - lowest) / 10);
}

/// While it is set, only some samples' states are those of the control.
double& states_are_stale(Run& run) { return run.scalar("stale", 0); }

void renew_states(Run& run, double residual) {
  const ScaledProblem& problem = run.problem();
  run.solve(run.solver(), nullptr, {problem.state_source(problem.scenarios(), run.control)}, run.x,
            {.target = [residual](double) { return residual; }, .trust_estimate = true});
  states_are_stale(run) = 0;
}

/// Solves a run's problem as if it had only the chosen samples. Those with g' = 0 have no say in
/// the optimum, so that is exact if no other has a weight there.
class WorkingSet {
 public:
  explicit WorkingSet(Run& run) : run_(run), problem_(run.problem()), options_(run.options()) {
    // The chosen samples and the others each leave a part of the residual.
    options_.tolerance /= 2;
  }

  /// Chooses the samples with a weight too, and half as many again below them. Returns whether the
  /// set is still a minority.
  bool take_in(const RiskWeights& weights) {
    const std::vector<double> slopes = problem_.of_all_samples(weights.slopes);
    const auto weighted = std::ranges::count_if(slopes, [](double slope) { return slope > 0; });
    const auto wanted = std::min(weighted + weighted / 2 + 4, std::ssize(slopes));
    std::vector<double> excesses = problem_.of_all_samples(weights.excesses);
    std::ranges::nth_element(excesses, excesses.begin() + wanted - 1, std::greater());
    std::vector<Index> samples;
    for (Index j = 0; j < weights.excesses.size(); ++j) {
      if (holds(j) || weights.excesses[j] >= excesses[wanted - 1]) samples.push_back(j);
    }
    samples_ = std::move(samples);
    return 2 * problem_.grid().samples.sum(GlobalIndex{count(samples_)}) <= count(slopes);
  }

  /// Solves from the forecast, or without one from the run's iterate.
  Ending solve(const RiskWeights* expected) {
    states_are_stale(run_) = 1;
    const ScaledProblem problem = problem_.select(samples_);
    Observer observer{run_.observer().progress, {}};
    if (run_.observer().should_stop) {
      observer.should_stop = [&](const Iterate& iterate) {
        adopt(iterate);
        return run_.should_stop();
      };
    }
    Run part(problem, options_, observer,
             expected != nullptr ? std::nullopt : std::optional(share_of_iterate()));
    part.count_on_from(run_.books());
    RiskNewton newton(part);
    if (expected != nullptr) start_from_forecast(part, newton, expected->select(samples_));
    Ending ending = newton.solve();
    last_ = part.release().iterate;
    adopt(last_);
    return ending;
  }

  /// Makes the other samples' states accurate.
  void complete(const RiskWeights& weights) {
    renew_states(run_, options_.tolerance * run_.scale(weights));
    // The chosen samples get their own states back: g'' would amplify the least change to them.
    ensemble::scatter(last_.state, samples_, run_.x.state());
  }

  /// By how much the samples outside the set exceed t, if any has a weight.
  std::optional<double> largest_miss(const RiskWeights& weights) const {
    double miss = -1;
    for (Index j = 0; j < weights.slopes.size(); ++j) {
      if (weights.slopes[j] > 0 && !holds(j)) miss = std::max({miss, weights.excesses[j], 0.0});
    }
    miss = problem_.grid().samples.max(miss);
    return miss < 0 ? std::nullopt : std::optional(miss);
  }

 private:
  bool holds(Index sample) const { return std::ranges::binary_search(samples_, sample); }

  Iterate share_of_iterate() const {
    Iterate share;
    share.state = ensemble::gather(run_.x.state(), samples_, ensemble::SpareLanes::zero);
    share.adjoint = ensemble::gather(run_.x.adjoint(), samples_, ensemble::SpareLanes::zero);
    share.control = run_.control;
    return share;
  }

  void adopt(const Iterate& iterate) {
    run_.count_on_from(iterate);
    ensemble::scatter(iterate.state, samples_, run_.x.state());
    ensemble::scatter(iterate.adjoint, samples_, run_.x.adjoint());
    run_.control = iterate.control;
  }

  Run& run_;
  const ScaledProblem& problem_;
  Options options_;
  std::vector<Index> samples_;  ///< Of this group, ascending.
  Iterate last_;
};

/// Leaves the run at its optimum if all goes well, and otherwise where `newton` can go on.
Ending solve_from_forecast(Run& run, RiskNewton& newton, const RiskWeights& expected) {
  WorkingSet set(run);
  if (!run.options().copies_samples || !set.take_in(expected)) {
    start_from_forecast(run, newton, expected);
    return {};
  }
  for (const RiskWeights* start = &expected;; start = nullptr) {
    Ending ending = set.solve(start);
    renew_states(run, rough_states * run.reference());
    if (ending.status != Status::converged) return ending;
    const RiskWeights weights =
        run.risk_weights(Risk(run.options().risk), run.problem().costs(run.x.state()));
    const std::optional<double> miss = set.largest_miss(weights);
    if (!miss) {
      set.complete(weights);
      return {};
    }
    newton.widen_to(*miss / 4);
    if (!set.take_in(weights)) return {};
  }
}

}  // namespace

Ending nested_risk_newton(Run& run) {
  RiskNewton newton(run);
  if (run.is_resumed()) {
    if (states_are_stale(run) != 0) renew_states(run, rough_states * run.reference());
  } else if (const std::optional<RiskWeights> expected = forecast(run)) {
    const Ending ending = solve_from_forecast(run, newton, *expected);
    if (ending.status == Status::interrupted) return newton.unfinished(ending);
  } else {
    start_from_the_mean(run, newton);
  }
  return newton.solve();
}

}  // namespace tutti::optimize
