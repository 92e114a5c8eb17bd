#include "optimize/field/methods.hpp"

namespace tutti::optimize {

Ending linear_quadratic(const Task& task, Point& point, Start start) {
  const FieldProblem& problem = task.problem;
  Journal& journal = task.journal;
  QuadraticModel model(problem, problem.equation, point.x, RiskWeights(problem.weights.size()));
  const std::vector<Prox::Line> lines = tangents_at(problem, NodalVector(problem.nodes().size()));
  if (task.options.preset == Preset::paper) {
    model.use_lines_with_control(lines);
    point.x.control = problem.control_for(problem.mean_adjoint(point.x));
    point.x.control.resize(problem.nodes().owned());
  } else {
    model.use_lines(lines);
  }

  double reference = start == Start::fresh ? 0 : task.reference();
  const multigrid::Goal goal{
      .target =
          [&](double initial) {
            // A fresh start is the guess, whose residual need not be measured twice.
            if (start == Start::fresh)
              task.bookmark().reference = reference = problem.reference(initial);
            return task.options.tolerance * reference;
          },
      .progress =
          [&](double norm) {
            journal.residual = norm / reference;
            journal.record();
          },
      .should_stop = [&] { return task.should_stop && task.should_stop(point); }};
  const multigrid::Report report = task.solve(model, model.right_hand_side(), point.x, goal);
  journal.residual = report.residual / reference;
  point.control = problem.control_for(problem.mean_adjoint(point.x));
  return Ending::of(report.outcome);
}

}  // namespace tutti::optimize
