#include "optimize/problem/field_problem.hpp"

#include "parallel/timers.hpp"

namespace tutti::optimize {

FieldProblem::FieldProblem(fem::DiscreteProblem discrete, const Options& options)
    : SampledProblem(discrete),
      control(discrete, equation, options.control),
      all_weights(of_all_samples(weights)),
      samples_in_all(count(all_weights)) {
  const parallel::PhaseTimer timer("hierarchy");
  charge(options.control);
  hierarchy = make_hierarchy(std::move(discrete.prolongators), options.linear.hierarchy);
}

void FieldProblem::charge(const ControlCost& cost) {
  control = control.with_cost(cost);
  const double size = ensemble::dot(nodes(), control.measure(), NodalVector(nodes().owned(), 1));
  adjoint_unit =
      std::sqrt(cost.l2) * (pull.stiffness > 0 && size > 0 ? std::sqrt(pull.stiffness / size) : 1);
  cost_unit = adjoint_unit * equation.unit();
}

FieldProblem FieldProblem::select(std::span<const Index> samples) const {
  FieldProblem part = *this;
  part.weights = weights.select(samples);
  part.all_weights = of_all_samples(part.weights);
  part.equation = equation.select(samples);
  part.costs = costs.select(samples);
  return part;
}

std::optional<FieldProblem> FieldProblem::coarsened() const {
  // The coarse levels of a flow are unstable.
  if (!equation.is_linear() || equation.stiffness()->transposed) return {};
  const multigrid::Galerkin& galerkin = *hierarchy->levels()[0].coarser;
  std::optional<Costs> coarse_costs = costs.coarsened(galerkin, base_level);
  if (!coarse_costs) return {};
  FieldProblem coarse = *this;
  coarse.equation = equation.coarsened(galerkin, hierarchy->levels()[1].pattern, base_level);
  coarse.costs = *std::move(coarse_costs);
  coarse.control = control.coarsened(galerkin, equation.unit());
  coarse.hierarchy = std::make_shared<multigrid::Hierarchy>(hierarchy->without_finest());
  coarse.base_level = 0;
  return coarse;
}

NodalVector FieldProblem::control_for(NodalVector q) const {
  for (Index i = 0; i < count(q); ++i) q[i] = prox(i)(q[i]);
  return q;
}

NodalVector FieldProblem::mean_adjoint(const Unknowns& x) const {
  return ensemble::with_ghosts(
      nodes(), ensemble::weighted_sum(grid().samples, weights, x.adjoint(), nodes().owned()));
}

}  // namespace tutti::optimize
