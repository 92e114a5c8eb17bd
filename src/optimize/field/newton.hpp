#pragma once

#include "optimize/field/line_search.hpp"
#include "optimize/field/task.hpp"

namespace tutti::optimize {

/// Newton's method with t eliminated, for any equation, cost and risk, with or without bounds and
/// β. Each step minimises a second-order model of those three plus the exact cost of the control,
/// and then searches the line to that point. The risk's bend narrows in stages.
/// All functions are collective.
class Newton {
 public:
  /// Both must outlive the method.
  Newton(const Task& task, Point& point) : task_(task), problem_(task.problem), point_(point) {}

  /// Moves from the guess towards the minimum for fixed weights, until its residual has fallen by
  /// the factor `reduction`. The costs must be quadratic in the control.
  void start_from(const RiskWeights& weights, double reduction);
  /// Has the next step expand the risk where the samples are expected to end, not where they are.
  void expect(RiskWeights weights) { expected_ = std::move(weights); }

  /// Asked at the end of each stage, with the weights of the samples and whether it was the last.
  using Pause = std::function<bool(const RiskWeights&, bool)>;
  /// Goes on from the point, whose states must be those of its control, until the residual is
  /// within `tolerance`. There is no ending if `pause` has said so.
  std::optional<Ending> solve(double tolerance, const Pause& pause = {});

 private:
  /// Where a step expands the risk.
  enum class Centre {
    here,
    narrowed,  ///< Where the samples of the last bend would lie in a narrower one.
    expected,
  };
  struct Stride {
    double length;
    bool ends_stage;
  };

  /// The risk that is wanted in the end.
  Risk final_risk(const SampleValues& costs);
  /// Lowers the residual of a model by the factor `reduction`. Returns whether all went well.
  bool minimise(QuadraticModel& model, double reduction);
  Stride step(const Equation& tangent, const Risk& risk, const SampleValues& costs,
              const RiskWeights& weights, double reduction, Centre centre);
  double length_along(const LineSearch& line, Centre centre, bool is_newton_step) const;
  /// Moves to a point on the step to the point's x and to `control`, at which the states solve the
  /// nonlinear equation and the objective is lower. Returns the length, which is at most as given.
  double follow_equation(const Equation& tangent, const Risk& risk, const NodalVector& control,
                         const LineSearch::Parabola& effort, double length);
  /// R[Q], corrected to first order for what the states miss of their equation.
  double corrected_risk(const Risk& risk, Point& point) const;
  /// No solve need go below this residual.
  double floor() const { return tolerance_ * task_.reference() / 4; }

  const Task& task_;
  const FieldProblem& problem_;
  Point& point_;
  Point before_;  ///< The start of the step.
  double tolerance_ = task_.options.tolerance;
  std::optional<RiskWeights> expected_;
  std::optional<Risk> final_risk_;
  int widenings_ = 0;     ///< Of a width that is chosen.
  int convex_steps_ = 1;  ///< Full steps that must pass before negative curvature is trusted.
  int failures_ = 0;      ///< Of that trust.
  /// The steps that the equation has cut short since the objective last fell much.
  struct {
    int steps = 0;
    double gain = 0;  ///< Relative, of all steps since then.
  } vain_;
};

/// Makes the bend of the present stage about this wide, if it is narrower.
void widen_bend(const Task& task, double width);

}  // namespace tutti::optimize
