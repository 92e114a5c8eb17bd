// Most Newton steps go on finding which samples matter. A coarse level can tell that, or else the
// wide stages of the risk. The steps are then taken for those alone, and any that turn out to be
// missing are taken in.

#include <algorithm>

#include "optimize/field/forecast.hpp"
#include "optimize/field/methods.hpp"
#include "optimize/field/subset.hpp"

namespace tutti::optimize {
namespace {

/// The residual at which the states show which samples matter.
constexpr double rough_states = 1e-3;

double spread_of_costs(const FieldProblem& problem, Point& point) {
  const auto [lowest, highest] =
      std::ranges::minmax(problem.of_all_samples(problem.costs(point.x.state())));
  return highest - lowest;
}

/// A rough risk-neutral control is cheap, and shows how widely the costs spread.
void start_from_the_mean(const Task& task, Point& point) {
  constexpr double reduction = 1e-2;
  const FieldProblem& problem = task.problem;
  if (problem.is_quadratic()) {
    Newton(task, point).start_from(RiskWeights(problem.weights.size()), reduction);
  } else {
    const auto target = [](double norm) { return reduction * norm; };
    task.solve_states(point, {.target = target, .is_newton_step = true});
    if (Risk(task.options.risk).is_neutral()) return;
    Options neutral = task.options;
    neutral.risk = {};
    const Task mean{problem, neutral, task.journal, task.solver, {}};
    constexpr double near_enough = 0.25;
    Newton(mean, point).solve(near_enough);
  }
  widen_bend(task, spread_of_costs(problem, point) / 10);
}

class WorkingSet {
 public:
  WorkingSet(const Task& task, Point& point)
      : task_(task),
        problem_(task.problem),
        point_(point),
        solver_(problem_.hierarchy, task.options.linear) {}

  /// From the forecast, or without one from the point. `begins_with_all` keeps the first stage to
  /// all samples, so that a solve gains something however often it is stopped.
  Ending solve(std::optional<RiskWeights> expected, bool begins_with_all) {
    may_check_early_ = !expected;
    if (!begins_with_all) choose(expected ? *expected : present_weights(), {});
    for (;; expected.reset()) {
      const std::optional<Ending> ending =
          is_minority() ? solve_subset(expected) : solve_all(expected);
      if (ending) return *ending;
    }
  }

  void renew_states(double residual) {
    task_.solve_states(point_, rough_goal(residual));
    task_.bookmark().stale = 0;
  }

 private:
  GlobalIndex over_groups(GlobalIndex own) const { return problem_.grid().samples.sum(own); }

  /// The samples with a weight, and at least half as many again below them.
  GlobalIndex wanted(const RiskWeights& weights) const {
    // The few samples of a sharp tail change places with many others.
    const GlobalIndex margin =
        std::min<GlobalIndex>(2 * ensemble::lane_count, 8 + problem_.samples_in_all / 32);
    const GlobalIndex weighted = over_groups(
        std::ranges::count_if(weights.slopes.to_vector(), [](double slope) { return slope != 0; }));
    return std::min(weighted + std::max(weighted / 2, margin), problem_.samples_in_all);
  }

  /// By which a set must be smaller to repay. Nonlinear states take more to bring up to date.
  int least_ratio() const { return problem_.equation.is_linear() ? 2 : 4; }

  bool is_minority() const {
    const GlobalIndex size = over_groups(count(samples_));
    return task_.options.copies_samples && size > 0 &&
           least_ratio() * size <= problem_.samples_in_all;
  }

  /// Whether a set of `size` is now far too large. It must have narrowed since it last shrank.
  bool may_shrink(const RiskWeights& weights, GlobalIndex size) const {
    const GlobalIndex enough = wanted(weights);
    return task_.options.copies_samples && least_ratio() * enough <= size &&
           size - enough >= ensemble::lane_count / 2 && *task_.bookmark().width < shrunk_at_;
  }

  void choose(const RiskWeights& weights, const std::vector<Index>& kept) {
    const GlobalIndex size = wanted(weights);
    std::vector<double> excesses = problem_.of_all_samples(weights.excesses);
    std::ranges::nth_element(excesses, excesses.begin() + size - 1, std::greater());
    samples_.clear();
    for (Index j = 0; j < weights.excesses.size(); ++j) {
      if (std::ranges::binary_search(kept, j) || weights.excesses[j] >= excesses[size - 1])
        samples_.push_back(j);
    }
  }

  RiskWeights present_weights() const {
    const SampleValues costs = problem_.costs(point_.x.state());
    const Risk risk = task_.risk_at(costs, point_.control);
    return task_.weights(
        risk.with_width(std::max(risk.width(), task_.bookmark().width.value_or(0))), costs);
  }

  std::optional<Ending> solve_all(const std::optional<RiskWeights>& expected) {
    Newton newton(task_, point_);
    if (expected) start_from_forecast(task_, point_, newton, *expected);
    std::optional<Ending> ending =
        newton.solve(task_.options.tolerance, [&](const RiskWeights& weights, bool) {
          return may_shrink(weights, problem_.samples_in_all);
        });
    if (!ending) {
      shrunk_at_ = *task_.bookmark().width;
      choose(present_weights(), {});
    }
    return ending;
  }

  std::optional<Ending> solve_subset(const std::optional<RiskWeights>& expected) {
    task_.bookmark().stale = 1;
    Subset subset(problem_, samples_, point_);
    Task part{subset.problem, task_.options, task_.journal, solver_, {}};
    if (task_.should_stop) {
      part.should_stop = [&](Point&) {
        subset.put_back(point_);
        return task_.should_stop(point_);
      };
    }
    Newton newton(part, subset.point);
    if (expected) start_from_forecast(part, subset.point, newton, expected->select(samples_));
    bool shrinks = false;
    const GlobalIndex size = over_groups(count(samples_));
    // The chosen samples and the others each leave a part of the residual.
    const double tolerance = task_.options.tolerance / 2;
    const std::optional<Ending> ending =
        newton.solve(tolerance, [&](const RiskWeights& weights, bool is_last) {
          shrinks = !expected && may_shrink(weights, size);
          return shrinks || (may_check_early_ && is_last);
        });
    subset.put_back(point_);
    if (ending && ending->status == Status::interrupted) return ending;
    renew_states(rough_states * task_.reference());
    // The chosen samples keep their own states: g'' would amplify the least change to them.
    subset.restore_states(point_);
    const RiskWeights weights = present_weights();
    const std::optional<double> miss = largest_miss(weights);
    may_check_early_ = miss || shrinks;
    if (shrinks) shrunk_at_ = *task_.bookmark().width;
    if (miss) widen_bend(task_, *miss);
    if (miss || !ending) choose(weights, shrinks ? std::vector<Index>() : std::vector(samples_));
    if (!ending || (miss && task_.journal.cycles_left() > 0)) return {};

    renew_states(tolerance * task_.scale(weights));
    subset.restore_states(point_);
    task_.measure(point_.x, present_weights());
    task_.journal.record(0, *task_.bookmark().width);
    return Newton(task_, point_).solve(task_.options.tolerance);
  }

  /// By how much the samples outside the set exceed t, if any has a weight.
  std::optional<double> largest_miss(const RiskWeights& weights) const {
    double miss = -1;
    for (Index j = 0; j < weights.slopes.size(); ++j) {
      if (weights.slopes[j] == 0 || std::ranges::binary_search(samples_, j)) continue;
      miss = std::max({miss, weights.excesses[j], 0.0});
    }
    miss = problem_.grid().samples.max(miss);
    return miss < 0 ? std::nullopt : std::optional(miss);
  }

  const Task& task_;
  const FieldProblem& problem_;
  Point& point_;
  LinearSolver solver_;                                         ///< Of the subsets.
  std::vector<Index> samples_;                                  ///< Of this group, ascending.
  double shrunk_at_ = std::numeric_limits<double>::infinity();  ///< The width of the bend then.
  /// Whether to look for missing samples before the last digits are found.
  bool may_check_early_ = true;
};

}  // namespace

Ending working_set_newton(const Task& task, Point& point, Start start) {
  const double reference = task.reference();
  const bool is_neutral = Risk(task.options.risk).is_neutral();
  WorkingSet set(task, point);
  std::optional<RiskWeights> expected;
  if (start == Start::resumed) {
    if (task.bookmark().stale.value_or(0) != 0) set.renew_states(rough_states * reference);
  } else if (start == Start::warm) {
    set.renew_states(rough_states * reference);
    widen_bend(task, is_neutral ? 0 : spread_of_costs(task.problem, point) / 100);
  } else if (is_neutral || !(expected = forecast(task))) {
    start_from_the_mean(task, point);
  }
  const Ending ending = set.solve(std::move(expected), start == Start::resumed);
  if (ending.status != Status::converged) {
    // The residual is for the risk that was asked for, not for the stage.
    const SampleValues costs = task.problem.costs(point.x.state());
    task.measure(point.x, task.weights(task.risk_at(costs, point.control), costs));
  }
  return ending;
}

}  // namespace tutti::optimize
