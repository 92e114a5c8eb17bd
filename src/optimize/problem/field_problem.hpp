#pragma once

#include "optimize/problem/field_control.hpp"
#include "optimize/problem/sampled_problem.hpp"

namespace tutti::optimize {

/// A problem with a field for its control, scaled so that nothing that the solver sees depends on
/// the user's units. The unit of the adjoint makes the two coupling blocks, M and B/ν, equally
/// large. States and controls keep their units. All functions but `prox` are collective.
struct FieldProblem : SampledProblem {
  FieldProblem(fem::DiscreteProblem discrete, const Options& options);

  /// Gives the control another cost, and with it the adjoints another unit.
  void charge(const ControlCost& cost);

  /// The problem for some of this group's samples, which keep their weights.
  FieldProblem select(std::span<const Index> samples) const;
  /// A model of the problem on the next level, which must not be the coarsest, if it has one. Its
  /// costs differ from ours by errors of discretisation, and by an amount that the samples share.
  std::optional<FieldProblem> coarsened() const;

  /// Whether the costs are quadratic in the control.
  bool is_quadratic() const { return equation.is_linear() && costs.is_quadratic(); }
  /// For scaled adjoints.
  Prox prox(Index node) const { return control.prox(node, adjoint_unit); }
  /// prox(q) at each node.
  NodalVector control_for(NodalVector q) const;
  /// E[p], with its ghosts.
  NodalVector mean_adjoint(const Unknowns& x) const;
  /// Values of all samples of all groups.
  std::vector<double> of_all_samples(const SampleValues& values) const {
    return grid().samples.all_gather(values.to_vector());
  }

  FieldControl control;
  std::vector<double> all_weights;
  GlobalIndex samples_in_all;  ///< Before any were selected.
  // A scaled adjoint or cost, times its unit, is the user's.
  double adjoint_unit = 1;
  double cost_unit = 1;
  std::shared_ptr<const multigrid::Hierarchy> hierarchy;
};

}  // namespace tutti::optimize
