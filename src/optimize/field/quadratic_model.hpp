#pragma once

#include "optimize/field/risk_weights.hpp"
#include "optimize/problem/field_problem.hpp"

namespace tutti::optimize {

/// The optimality system with the equation, the cost and the risk expanded at (y₀, p₀), and the
/// prox replaced by a line u₀ + H q at each node:
///
///   Jⱼ yⱼ - B H q = fⱼ + B u₀                                      q = E[p]
///   Jⱼᵀ pⱼ + g'ⱼ ∇Qⱼ(yⱼ) + N''ⱼ p₀ⱼ (yⱼ - y₀ⱼ) + vⱼ σⱼ = 0           vⱼ = ∇Qⱼ(y₀ⱼ)
///
/// where σⱼ is the change of g'ⱼ. At the point of expansion its residual is the true one.
/// All functions are collective.
class QuadraticModel {
 public:
  /// Whether to keep curvature that is negative: of the equation, or from a g' below zero.
  enum class Curvature { exact, convex };

  /// `tangent` is the equation's linearisation at `x`. The problem must outlive the model, which
  /// starts without the terms vⱼ σⱼ and without a line.
  QuadraticModel(const FieldProblem& problem, Equation tangent, Unknowns& x, RiskWeights risk,
                 Curvature curvature = Curvature::exact);

  enum class Threshold { fixed, eliminated };
  /// Adds the terms vⱼ σⱼ. `state` is still y₀.
  void add_risk_curvature(const Field<double>& state, Threshold threshold);

  /// Takes a line for each local node.
  void use_lines(const std::vector<Prox::Line>& lines);
  /// The same with the control as an unknown, as the paper has it. Its rows are B (u - H q) = B u₀.
  void use_lines_with_control(const std::vector<Prox::Line>& lines);

  const Equation& tangent() const { return tangent_; }
  const multigrid::Coupling* coupling() const { return &coupling_; }
  const multigrid::RightHandSide& right_hand_side() const { return b_; }
  /// Whether a g' below zero was left out of the curvature.
  bool overstates_curvature() const { return overstates_curvature_; }

  /// The second derivative of the scaled model along  to - from; both states have their ghosts.
  double curvature(const Field<double>& from, const Field<double>& to) const;
  /// The part of it that comes from the equation.
  double equation_curvature(const Field<double>& from, const Field<double>& to) const;

 private:
  /// Moves all that differs between the samples into one field of the adjoints' source.
  void fold_sources(const Field<double>& state);
  void add_readings(const Field<double>& state);

  const FieldProblem& problem_;
  Equation tangent_;
  RiskWeights risk_;
  std::unique_ptr<Expansion> cost_;     ///< Scaled, with the rows of fixed nodes empty.
  std::optional<Field<double>> bends_;  ///< N''ⱼ p₀ⱼ.
  std::unique_ptr<Field<double>> folded_;
  bool overstates_curvature_ = false;
  multigrid::Coupling coupling_;
  multigrid::RightHandSide b_;
};

/// The tangents of the prox at `q`, which has its ghosts.
std::vector<Prox::Line> tangents_at(const FieldProblem& problem, const NodalVector& q);

}  // namespace tutti::optimize
