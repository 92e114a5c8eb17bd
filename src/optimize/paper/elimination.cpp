#include "multigrid/operator.hpp"
#include "optimize/field/subset.hpp"
#include "optimize/paper/algorithms.hpp"

namespace tutti::optimize::paper {
namespace {

constexpr double linear_reduction = 1e-9;
constexpr int most_linear_cycles = 80;

multigrid::SolverOptions default_solver(const Options& options) {
  multigrid::SolverOptions linear;
  linear.memory = options.linear.memory;
  return linear;
}

std::vector<Index> samples_with_slope(const RiskWeights& weights) {
  std::vector<Index> samples;
  for (Index j = 0; j < weights.slopes.size(); ++j) {
    if (weights.slopes[j] > 0) samples.push_back(j);
  }
  return samples;
}

/// J₁,₁ and F₁ at a point, for the samples with g' > 0. The rows of the others are just their state
/// equations.
struct Jacobian {
  Jacobian(const Task& whole, const RiskWeights& all_weights, const Point& point)
      : task(whole),
        tail(whole.problem, samples_with_slope(all_weights), point),
        weights(all_weights.select(tail.samples)),
        model(tail.problem, tail.problem.equation, tail.point.x, weights),
        solver(tail.problem.hierarchy, whole.options.linear) {
    model.add_risk_curvature(tail.point.x.state(), QuadraticModel::Threshold::fixed);
    model.use_lines_with_control(tangents_at(tail.problem, NodalVector(point.control.size())));
  }

  /// The stationary cycle diverges where a few large rank-one terms are poorly seen on the coarsest
  /// level. Such a system counts as one of the most cycles, and GMRES gives its step.
  Unknowns solve(const multigrid::RightHandSide& b) {
    Unknowns x;
    const auto has_solved = [&](LinearSolver& by) {
      x = {tail.point.x.blocks(), tail.problem.nodes().size()};
      const multigrid::Goal goal{[](double initial) { return linear_reduction * initial; },
                                 most_linear_cycles};
      return task.journal.solve(by.of(model.tangent()), model.coupling(), b, x, goal).outcome ==
             multigrid::Outcome::converged;
    };
    Effort effort = task.journal.effort;
    multigrid::SolverOptions options = task.options.linear;
    if (has_solved(solver) || options.krylov == multigrid::Krylov::gmres) return x;
    options.krylov = multigrid::Krylov::gmres;
    LinearSolver accelerated(tail.problem.hierarchy, options);
    has_solved(accelerated);
    ++effort.systems;
    effort.system_cycles += most_linear_cycles;
    task.journal.effort = effort;
    return x;
  }

  const Task& task;
  Subset tail;
  RiskWeights weights;
  QuadraticModel model;
  LinearSolver solver;
};

/// Algorithm 3 for one width of the risk's bend.
class Elimination {
 public:
  Elimination(const Task& task, Point& point, const Risk& risk)
      : task_(task),
        problem_(task.problem),
        point_(point),
        risk_(risk),
        t_(task.bookmark().threshold.value()),
        state_solver_(problem_.hierarchy, default_solver(task.options)) {}

  Ending solve() {
    for (eliminate(); !ending_; ++task_.journal.effort.outer_iterations) {
      const double residual = task_.measure(point_.x, task_.weights(risk_, costs_));
      if (residual <= task_.options.tolerance) return {};
      if (watch_.has_stalled(residual, 1)) return Ending::of(multigrid::Outcome::stalled);
      if (mean(weights().curvatures) > 0) {
        newton_step_in_t();
        continue;
      }
      // No sample lies in the bend, so the Jacobian is singular. The best t puts one there.
      t_ = risk_.threshold(problem_.of_all_samples(costs_), problem_.all_weights);
      eliminate();
    }
    return *ending_;
  }

 private:
  double mean(const SampleValues& values) const {
    return ensemble::dot(problem_.grid().samples, problem_.weights, values);
  }
  RiskWeights weights() const { return {risk_, costs_, t_}; }
  /// F(t) = 1 - E[g'(Q - t)].
  double defect() const { return 1 - mean(weights().slopes); }

  /// F'(t) = J₂,₂ - J₂,₁ J₁,₁⁻¹ J₁,₂.
  double derivative() {
    Jacobian jacobian(task_, weights(), point_);
    const multigrid::Coupling& coupling = *jacobian.model.coupling();
    const SampleValues& curvatures = jacobian.weights.curvatures;
    const Unknowns dx_dt =
        jacobian.solve({.adjoint = {curvatures, {}, &coupling.rank_one->vectors}});
    SampleValues changes(curvatures.size(), 1);
    changes -= problem_.cost_unit *
               multigrid::projections(problem_.nodes(), coupling, dx_dt.state()).rank_one;
    return ensemble::dot(problem_.grid().samples, jacobian.tail.problem.weights,
                         curvatures * changes);
  }

  void newton_step_in_t() {
    const double before = defect();
    const double start = t_;
    // The entropic risk's F is an exponential, whose tangent would overshoot without bound.
    const bool exponential = task_.options.risk.kind == RiskKind::entropic;
    const double direction =
        (exponential ? (1 - before) * std::log1p(-before) : -before) / derivative();
    for (double length = 1; length > shortest_step && std::isfinite(direction);
         length *= backtracking) {
      t_ = start + length * direction;
      eliminate();
      if (ending_ || std::abs(defect()) <= (1 - sufficient_decrease * length) * std::abs(before))
        return;
    }
    t_ = start;
    eliminate();
    if (!ending_) ending_ = Ending::failed_line_search();
  }

  /// x = h(t), by Newton's method from the last x.
  void eliminate() {
    StallWatch watch;
    for (double length = 0;;) {
      costs_ = problem_.costs(point_.x.state());
      const double residual = task_.measure(point_.x, weights());
      if (length > 0) task_.journal.record_newton_step(length, risk_.width());
      // What rounding allows now will do for the later solves too.
      if (watch.has_stalled(residual, length)) inner_tolerance_ = 2 * residual;
      if (residual <= inner_tolerance_) return;
      if ((ending_ = task_.interruption(point_, length > 0))) return;
      length = inner_step();
      if (length == 0) {
        ending_ = task_.interruption(point_, false).value_or(Ending::failed_line_search());
        return;
      }
    }
  }

  /// Sets `trial_` to the point after a full Newton step.
  void take_full_step() {
    const parallel::NodeMap& nodes = problem_.nodes();
    Jacobian jacobian(task_, weights(), point_);
    const QuadraticModel& model = jacobian.model;
    Point& tail = jacobian.tail.point;
    const SampleValues ones(count(jacobian.tail.samples), 1);
    tail.x.control.assign(tail.control.begin(), tail.control.begin() + nodes.owned());
    Unknowns r(tail.x.blocks(), nodes.size());
    multigrid::residual({&nodes, model.tangent().stiffness().get(), model.coupling(), ones.size()},
                        model.right_hand_side(), tail.x, problem_.hierarchy->squared_weights(), 1,
                        r);
    const Unknowns step =
        jacobian.solve({{ones, {}, &r.state()}, {ones, {}, &r.adjoint()}, r.control});
    multigrid::VectorSpace(nodes, {}, multigrid::Parts(model.coupling()))
        .add<double, double>({{1, &step}}, tail.x);

    trial_.control = tail.control = ensemble::with_ghosts(nodes, tail.x.control);
    multigrid::copy(point_.x, trial_.x);
    if (problem_.grid().samples.any(ones.size() < problem_.weights.size())) {
      const double floor = task_.reference() * inner_tolerance_ / 10;
      Task{problem_, task_.options, task_.journal, state_solver_, {}}.solve_states(
          trial_, {.target = [floor](double) { return floor; }});
    }
    jacobian.tail.put_back(trial_);
  }

  /// Takes the full step, as the paper does, unless that raises the objective: then Newton's
  /// method could cycle. Returns the length, or zero if no step helps.
  double inner_step() {
    take_full_step();
    const double before = objective(costs_, point_.control);
    const double highest = before + 1e-9 * std::abs(before);
    double length = 1;
    while (!(objective(problem_.costs(trial_.x.state()), trial_.control) <= highest)) {
      if ((length *= backtracking) < shortest_step) return 0;
      shorten_step(point_.x, backtracking, trial_.x);
      shorten_step(point_.control, backtracking, trial_.control);
    }
    std::swap(point_, trial_);
    return length;
  }

  double objective(SampleValues costs, const NodalVector& control) const {
    for (Index j = 0; j < costs.size(); ++j) costs[j] = risk_(costs[j] - t_).value;
    return t_ + mean(costs) + problem_.control.cost(control);
  }

  const Task& task_;
  const FieldProblem& problem_;
  Point& point_;
  Risk risk_;
  double& t_;
  LinearSolver state_solver_;
  double inner_tolerance_ = std::clamp(task_.options.tolerance / 10, 1e-13, 1e-8);
  SampleValues costs_;
  Point trial_;
  StallWatch watch_;
  std::optional<Ending> ending_;
};

}  // namespace

Ending nonlinear_elimination(const Task& task, Point& point, Start start) {
  const FieldProblem& problem = task.problem;
  const Risk risk(task.options.risk);
  Bookmark& bookmark = task.bookmark();
  if (start == Start::fresh) task.solve_states(point, exact_goal(task.options));
  if (!bookmark.threshold) {
    // From t = 0 the entropic risk's exponentials would overflow.
    const bool exponential = task.options.risk.kind == RiskKind::entropic;
    bookmark.threshold =
        exponential ? std::ranges::max(problem.of_all_samples(problem.costs(point.x.state()))) : 0;
  }
  Ending ending;
  for (const double width : continuation_values(task.options, 1e-1, risk.width())) {
    const bool is_past = width > bookmark.width.value_or(width) && width != risk.width();
    if (is_past || ending.status != Status::converged) continue;
    ending = Elimination(task, point, risk.with_width(bookmark.width.emplace(width))).solve();
  }
  task.measure(point.x, task.weights(risk, problem.costs(point.x.state())));
  return ending;
}

}  // namespace tutti::optimize::paper
