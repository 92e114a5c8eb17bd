#pragma once

#include "optimize/risk_line_search.hpp"
#include "optimize/run.hpp"

namespace tutti::optimize {

/// Newton's method with t eliminated, for any risk, with or without bounds and β. Each step
/// minimises a second-order model of the risk plus the exact cost of the control, and then searches
/// the line to that point. The risk's bend narrows in stages. All functions are collective.
class RiskNewton {
 public:
  /// The run must outlive the method.
  explicit RiskNewton(Run& run);

  /// Moves a fresh run towards the minimum for fixed weights, until its residual has fallen by the
  /// factor `reduction`.
  void start_from(const RiskWeights& weights, double reduction);
  /// Makes the bend about this wide, if it is narrower.
  void widen_to(double width);

  /// Has the next step expand the risk where the samples are expected to end, not where they are.
  void expect(RiskWeights weights) { expected_ = std::move(weights); }

  /// Goes on from the run's iterate, whose states must be those of its control.
  Ending solve();
  /// Reports the residual for the risk that was asked for, not for the stage.
  Ending unfinished(Ending ending);

 private:
  /// Where a step expands the risk.
  enum class Expansion {
    here,
    narrowed,  ///< Where the samples of the last bend would lie in a narrower one.
    expected,
  };
  struct Progress {
    double length;
    bool ends_stage;
  };

  std::optional<Ending> reason_to_end(const std::optional<Progress>& last, bool is_final,
                                      StallWatch& watch);
  double narrowed(double width) const;
  /// Lowers the residual of a model by the factor `reduction`, and returns the mean adjoint.
  NodalVector minimise(multigrid::Solver& solver, QuadraticModel& model, double reduction,
                       Unknowns& x);
  multigrid::Goal state_goal(double reduction) const;
  /// Moves the iterate to the minimum of the model, and returns the mean adjoint there.
  NodalVector minimise_model(const RiskWeights& weights, double reduction);
  Progress step(const Risk& risk, const SampleValues& costs, const RiskWeights& weights,
                double reduction, Expansion expansion);
  double length_along(const RiskAlongStep& line, Expansion expansion, bool too_rough) const;

  Run& run_;
  const ScaledProblem& problem_;
  Prox prox_;
  Risk final_risk_;
  multigrid::Needs tail_needs_;
  std::optional<RiskWeights> expected_;
  Unknowns before_;  ///< The start of the step.
  // These two are kept with the iterate.
  double& width_;
  double& forcing_;
  double floor_;  ///< No solve need go below this residual.
};

}  // namespace tutti::optimize
