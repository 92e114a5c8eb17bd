// The solve for a field, which needs all samples at once: its method, its start, and its result.

#include <utility>

#include "ensemble/loops.hpp"
#include "optimize/control_kind.hpp"
#include "optimize/paper/algorithms.hpp"
#include "parallel/timers.hpp"

namespace tutti::optimize {
namespace {

Method choose_method(const FieldProblem& problem, const Options& options) {
  const bool is_quadratic = problem.is_quadratic() && Risk(options.risk).is_neutral();
  if (is_quadratic && problem.control.is_smooth()) return linear_quadratic;
  if (options.preset == Preset::fast) return is_quadratic ? semismooth_newton : working_set_newton;
  return is_quadratic ? paper::semismooth_newton : paper::nonlinear_elimination;
}

void swap_fields(Point& point, Iterate& iterate) {
  std::swap(iterate.state, point.x.state());
  std::swap(iterate.adjoint, point.x.adjoint());
  std::swap(iterate.control, point.control);
}

/// The factor on the adjoints of a guess. Without kinks it keeps the control, so that the state
/// rows still hold; with them it keeps the adjoint rows, as the dual method needs.
double adjoint_factor(const FieldProblem& problem, const AdjointScale& from) {
  return from.unit / problem.adjoint_unit *
         (problem.control.is_smooth() ? problem.control.l2() / from.l2 : 1);
}

Point first_point(const FieldProblem& problem, std::optional<Iterate>& start) {
  if (!start) return {problem.guess(), problem.control_for(NodalVector(problem.nodes().size()))};
  Point point;
  swap_fields(point, *start);
  point.control = ensemble::with_ghosts(problem.nodes(), std::move(point.control));
  if (point.x.blocks() != problem.weights.blocks() ||
      point.x.state().rows() != problem.nodes().size()) {
    point.x = problem.guess();
  }
  const SampleValues is_sample(problem.weights.size(), 1);
  const double factor = start->guessed_from ? adjoint_factor(problem, *start->guessed_from) : 1;
  ensemble::for_each_row(point.x.blocks(), problem.nodes().owned(), [&](Index b, Index i) {
    point.x.state()[b][i] *= is_sample.block(b);
    point.x.adjoint()[b][i] *= factor * is_sample.block(b);
  });
  for (Index i = 0; start->guessed_from && i < count(point.control); ++i) {
    point.control[i] = std::clamp(point.control[i], problem.prox(i).lower, problem.prox(i).upper);
  }
  return point;
}

void add_statistics(const FieldProblem& problem, const Unknowns& x, Solution& solution) {
  const parallel::NodeMap& nodes = problem.nodes();
  const parallel::Communicator& groups = problem.grid().samples;
  const SampleValues& weights = problem.weights;
  const Field<double>& y = x.state();
  const NodalVector mean = ensemble::weighted_sum(groups, weights, y, nodes.owned());
  NodalVector spread =
      ensemble::sum_over_samples(groups, y.blocks(), nodes.owned(), [&](Index b, Index i) {
        return weights.block(b) * (y[b][i] - mean[i]) * (y[b][i] - mean[i]);
      });
  for (double& value : spread) value = std::sqrt(value);
  solution.state_mean = ensemble::with_ghosts(nodes, mean);
  solution.state_std = ensemble::with_ghosts(nodes, std::move(spread));
  solution.adjoint_mean = problem.mean_adjoint(x);
  for (double& value : solution.adjoint_mean) value *= problem.adjoint_unit;
}

Solution describe(const Task& task, Point& point,
                  std::span<const ensemble::SparseVector> readings) {
  const parallel::PhaseTimer timer("statistics");
  const FieldProblem& problem = task.problem;
  for (Index i = 0; i < count(point.control); ++i) {
    if (problem.control.measure()[i] == 0) point.control[i] = 0;
  }
  Solution solution;
  const SampleValues costs = problem.costs(point.x.state());
  const Risk risk = task.risk_at(costs, point.control);
  solution.costs = costs.to_vector();
  solution.objective = risk.value(problem.of_all_samples(costs), problem.all_weights) +
                       problem.control.cost(point.control);
  if (task.options.risk.kind == RiskKind::cvar) solution.smoothing = risk.width();
  solution.control_norm = problem.control.norm(point.control);
  solution.shares = problem.control.shares(point.control);
  for (const SampleValues& values :
       ensemble::products(problem.grid().space, readings, point.x.state(), costs.size())) {
    solution.readings.push_back(values.to_vector());
  }
  add_statistics(problem, point.x, solution);
  solution.residual = task.journal.residual;
  solution.effort = task.journal.effort;
  solution.has_statistics = true;
  solution.adjoint_scale = {problem.adjoint_unit, problem.control.l2()};
  for (const multigrid::Level& level : task.solver.latest()->needs().levels.list) {
    solution.level_nodes.push_back(level.nodes->total());
  }
  solution.levels = count(solution.level_nodes);
  solution.iterate = {task.journal.progress};
  swap_fields(point, solution.iterate);
  return solution;
}

/// What lasts from one solve to the next.
struct KeptProblem {
  KeptProblem(fem::DiscreteProblem discrete, const Options& options)
      : traits{discrete.nonlinear.terms.empty(), !discrete.transposed,
               discrete.side == fem::Side::both, !discrete.sensors.empty(),
               discrete.lower || discrete.upper},
        readings(readings_of(discrete)),
        problem(std::move(discrete), options),
        solver(problem.hierarchy, options.linear) {}

  Solution solve(const Options& options, const Observer& observer, std::optional<Iterate> start);

  Traits traits;
  std::vector<ensemble::SparseVector> readings;
  FieldProblem problem;
  LinearSolver solver;
};

Solution KeptProblem::solve(const Options& options, const Observer& observer,
                            std::optional<Iterate> start) {
  check_options(options, traits);
  problem.charge(options.control);
  // The paper's algorithms have starts of their own.
  if (start && start->guessed_from && options.preset == Preset::paper) start.reset();
  Journal journal(options.max_iterations, observer.progress, start ? Progress(*start) : Progress());
  journal.warn = observer.warn;
  Task task{problem, options, journal, solver, {}};
  if (observer.should_stop) {
    task.should_stop = [&](Point& point) {
      Iterate iterate{journal.progress};
      swap_fields(point, iterate);
      const bool stops = observer.should_stop(iterate);
      swap_fields(point, iterate);
      return stops;
    };
  }
  const Method method = choose_method(problem, options);
  // The guess is then gone before the point takes its memory. A linear system measures it anyway.
  if (method != linear_quadratic || start) journal.progress.bookmark.reference = task.reference();
  Point point = first_point(problem, start);
  const Start kind = !start ? Start::fresh : start->guessed_from ? Start::warm : Start::resumed;
  Ending ending = method(task, point, kind);
  if (ending.is_stuck) ending = task.judge(point, std::move(ending));
  if (solver.latest() == nullptr) solver.of(problem.equation);
  if (ending.status == Status::not_converged && solver.latest()->has_lacked_memory()) {
    ending.reason +=
        ". The solver had too little memory to adapt to this problem; more memory or more ranks "
        "may help";
  }
  Solution solution = describe(task, point, readings);
  if (ending.status == Status::converged && !std::isfinite(solution.objective)) {
    ending = {Status::not_converged, "the objective is too large for double precision"};
  }
  solution.status = ending.status;
  (ending.status == Status::converged ? solution.notice : solution.reason) =
      std::move(ending.reason);
  return solution;
}

class FieldSolver final : public ControlSolver {
 public:
  bool set_up(const Batches& batches) override {
    if (kept_ || operators_) return false;
    operators_ = batches.assemble(batches.share.list());
    return true;
  }

  Solution solve(const Batches& batches, const Options& options, const Observer& observer,
                 std::optional<Iterate> start) override {
    set_up(batches);
    if (!kept_) kept_.emplace(*std::exchange(operators_, std::nullopt), options);
    return kept_->solve(options, observer, std::move(start));
  }

 private:
  std::optional<fem::DiscreteProblem> operators_;
  std::optional<KeptProblem> kept_;
};

}  // namespace

Solution solve(fem::DiscreteProblem discrete, const Options& options, const Observer& observer,
               std::optional<Iterate> start) {
  return KeptProblem(std::move(discrete), options).solve(options, observer, std::move(start));
}

ControlKind field_kind() {
  return {"field", [](const Options&) { return true; },
          [](fem::DiscreteProblem& discrete, const Equation& equation,
             const Options& options) -> std::unique_ptr<Control> {
            return std::make_unique<FieldControl>(discrete, equation, options.control);
          },
          []() -> std::unique_ptr<ControlSolver> { return std::make_unique<FieldSolver>(); }};
}

}  // namespace tutti::optimize
