#include "multigrid/operator.hpp"
#include "optimize/methods.hpp"
#include "optimize/paper_line_search.hpp"
#include "optimize/tail.hpp"

namespace tutti::optimize {
namespace {

constexpr double linear_reduction = 1e-9;
constexpr int most_linear_cycles = 80;

multigrid::SolverOptions default_solver(const Options& options) {
  multigrid::SolverOptions linear;
  linear.memory = options.linear.memory;
  return linear;
}

/// Algorithm 3 for one width of the risk's bend. Its linear systems are solved on the tail, since
/// the rows of the other samples are just their state equations.
class Elimination {
 public:
  Elimination(Run& run, const Risk& risk)
      : run_(run),
        problem_(run.problem()),
        prox_(problem_.prox(run.options().control)),
        risk_(risk),
        t_(run.scalar("t", 0)),
        state_solver_(problem_.hierarchy(), problem_.scenarios().stiffness,
                      problem_.scenarios().size(), default_solver(run.options())) {}

  Ending solve() {
    for (eliminate(); !ending_; ++run_.outer_iterations) {
      run_.measure(prox_, run_.risk_weights(risk_, costs_));
      if (run_.residual <= run_.options().tolerance) return {};
      if (watch_.has_stalled(run_.residual, 1)) return Ending::of(multigrid::Outcome::stalled);
      if (mean(RiskWeights(risk_, costs_, t_).curvatures) > 0) {
        newton_step_in_t();
        continue;
      }
      // No sample lies in the bend, so the Jacobian is singular. The best t puts one there.
      t_ = run_.threshold(risk_, costs_);
      eliminate();
    }
    return *ending_;
  }

 private:
  double mean(const SampleValues& values) const {
    return ensemble::dot(problem_.grid().samples, problem_.scenarios().weights, values);
  }
  /// F(t) = 1 - E[g'(Q - t)].
  double defect() const { return 1 - mean(RiskWeights(risk_, costs_, t_).slopes); }

  Tail current_tail() const {
    return {problem_, {risk_, costs_, t_}, run_.x, run_.options().linear};
  }

  /// J₁,₁ and F₁ at the iterate.
  QuadraticModel jacobian(const Tail& tail) const {
    QuadraticModel model(problem_, tail.scenarios, tail.weights);
    model.add_risk_curvature(tail.x.state(), QuadraticModel::Threshold::fixed);
    model.linearise_with_control(prox_, NodalVector(problem_.nodes().size()));
    return model;
  }

  Unknowns solve_jacobian(Tail& tail, const QuadraticModel& model,
                          const multigrid::RightHandSide& b) {
    Unknowns x(tail.x.blocks(), problem_.nodes().size());
    run_.solve(tail.solver, model.coupling(), b, x,
               {.target = [](double initial) { return linear_reduction * initial; },
                .max_cycles = most_linear_cycles});
    return x;
  }

  /// F'(t) = J₂,₂ - J₂,₁ J₁,₁⁻¹ J₁,₂.
  double derivative() {
    Tail tail = current_tail();
    const QuadraticModel model = jacobian(tail);
    const multigrid::RankOne& terms = *model.coupling()->rank_one;
    const SampleValues& curvatures = tail.weights.curvatures;
    const Unknowns dx_dt =
        solve_jacobian(tail, model, {.adjoint = {curvatures, {}, &terms.vectors}});
    SampleValues derivatives = multigrid::projections(problem_.nodes(), terms, dx_dt.state());
    for (Index j = 0; j < derivatives.size(); ++j) {
      derivatives[j] = curvatures[j] * (1 - problem_.cost_unit() * derivatives[j]);
    }
    return ensemble::dot(problem_.grid().samples, tail.scenarios.weights, derivatives);
  }

  void newton_step_in_t() {
    const double before = defect();
    const double start = t_;
    // The entropic risk's F is an exponential, whose tangent would overshoot without bound.
    const bool exponential = run_.options().risk.kind == RiskKind::entropic;
    const double direction =
        (exponential ? (1 - before) * std::log1p(-before) : -before) / derivative();
    for (double length = 1; length > shortest_step && std::isfinite(direction);
         length *= backtracking) {
      t_ = start + length * direction;
      eliminate();
      if (ending_ || std::abs(defect()) <= (1 - sufficient_decrease * length) * std::abs(before)) {
        return;
      }
    }
    t_ = start;
    eliminate();
    if (!ending_) ending_ = Ending::failed_line_search();
  }

  /// x = h(t), by Newton's method from the last x.
  void eliminate() {
    StallWatch watch;
    for (double length = 0;;) {
      costs_ = problem_.costs(run_.x.state());
      run_.measure(prox_, {risk_, costs_, t_});
      if (length > 0) run_.record_newton_step(length, risk_.width());
      // What rounding allows now will do for the later solves too.
      if (watch.has_stalled(run_.residual, length)) inner_tolerance_ = 2 * run_.residual;
      if (run_.residual <= inner_tolerance_) return;
      if ((ending_ = run_.setback())) return;
      if (length > 0 && run_.should_stop()) {
        ending_ = Ending::of(multigrid::Outcome::stopped);
        return;
      }
      length = inner_step();
      if (length == 0) {
        ending_ = run_.setback().value_or(Ending::failed_line_search());
        return;
      }
    }
  }

  /// Sets `x` to the point after a full Newton step, and returns its control.
  NodalVector newton_point(Unknowns& x) {
    const parallel::NodeMap& nodes = problem_.nodes();
    Tail tail = current_tail();
    tail.x.control.assign(run_.control.begin(), run_.control.begin() + nodes.owned());
    const QuadraticModel model = jacobian(tail);
    Unknowns r(tail.x.blocks(), nodes.size());
    multigrid::residual(
        {&nodes, &tail.scenarios.stiffness, model.coupling(), tail.scenarios.size()},
        model.right_hand_side(), tail.x, problem_.hierarchy().squared_weights(), 1, r);
    const SampleValues ones(tail.scenarios.size(), 1);
    const Unknowns step =
        solve_jacobian(tail, model, {{ones, {}, &r.state()}, {ones, {}, &r.adjoint()}, r.control});
    multigrid::VectorSpace(nodes, {}, multigrid::Parts(model.coupling()))
        .add<double, double>({{1, &step}}, tail.x);

    NodalVector control = ensemble::with_ghosts(nodes, tail.x.control);
    const double floor = run_.reference() * inner_tolerance_ / 10;
    multigrid::copy(run_.x, x);
    tail.rejoin(run_, state_solver_, control, {.target = [floor](double) { return floor; }}, x);
    return control;
  }

  /// Takes the full step, as the paper does, unless that raises the objective: then Newton's
  /// method could cycle. Returns the length, or zero if no step helps.
  double inner_step() {
    const Unknowns& x = run_.x;
    NodalVector control = newton_point(trial_);
    const double before = objective(costs_, run_.control);
    const double highest = before + 1e-9 * std::abs(before);
    double length = 1;
    while (!(objective(problem_.costs(trial_.state()), control) <= highest)) {
      if ((length *= backtracking) < shortest_step) return 0;
      for (int f = 0; f < 2; ++f) shorten_step(x.fields[f], backtracking, trial_.fields[f]);
      shorten_step(run_.control, backtracking, control);
    }
    std::swap(run_.x, trial_);
    run_.control = std::move(control);
    return length;
  }

  double objective(SampleValues costs, const NodalVector& control) const {
    for (Index j = 0; j < costs.size(); ++j) costs[j] = risk_(costs[j] - t_).value;
    return t_ + mean(costs) + problem_.control_cost(run_.options().control, control);
  }

  Run& run_;
  const ScaledProblem& problem_;
  Prox prox_;
  Risk risk_;
  double& t_;
  multigrid::Solver state_solver_;
  double inner_tolerance_ = std::clamp(run_.options().tolerance / 10, 1e-13, 1e-8);
  SampleValues costs_;
  Unknowns trial_;
  StallWatch watch_;
  std::optional<Ending> ending_;
};

}  // namespace

Ending paper_nonlinear_elimination(Run& run) {
  const ScaledProblem& problem = run.problem();
  const Risk risk(run.options().risk);
  const std::vector<double> widths = continuation_values(run.options(), 1e-1, risk.width());
  double& reached = run.scalar("width", widths.front());
  if (!run.is_resumed()) solve_states(run);
  if (run.options().risk.kind == RiskKind::entropic) {
    // From t = 0 its exponentials would overflow.
    run.scalar("t", std::ranges::max(problem.of_all_samples(problem.costs(run.x.state()))));
  }
  Ending ending;
  for (const double width : widths) {
    if ((width > reached && width != risk.width()) || ending.status != Status::converged) continue;
    ending = Elimination(run, risk.with_width(reached = width)).solve();
  }
  run.measure(problem.prox(run.options().control),
              run.risk_weights(risk, problem.costs(run.x.state())));
  return ending;
}

}  // namespace tutti::optimize
