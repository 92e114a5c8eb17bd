#pragma once

#include <memory>
#include <optional>

#include "fem/discrete_problem.hpp"
#include "multigrid/hierarchy.hpp"
#include "optimize/options.hpp"
#include "optimize/prox.hpp"

namespace tutti::optimize {

using ensemble::Field;
using ensemble::NodalVector;
using ensemble::SampleValues;
using ensemble::SharedMatrix;
using Unknowns = multigrid::Vector<double>;

/// What differs from sample to sample, for all of this rank's samples or some of them.
struct Scenarios {
  SampleValues weights;
  multigrid::Stiffness<double> stiffness;
  Field<double> load;      ///< The random part of fⱼ, if there is one.
  Field<double> tracking;  ///< Likewise of M dⱼ.
  ensemble::NodalData target;

  Index size() const { return weights.size(); }
  Scenarios select(std::span<const Index> samples) const;
};

/// The discrete problem, scaled so that nothing that the solver sees depends on the user's units.
/// The state equation is divided by the size of Aⱼ. The unit of the adjoint then makes the two
/// coupling blocks, M and B/ν, equally large. States and controls keep their units.
/// Functions that take a state or return a number are collective.
class ScaledProblem {
 public:
  ScaledProblem(fem::DiscreteProblem problem, const Options& options);

  /// The problem for some of this group's samples, which keep their weights. Collective.
  ScaledProblem select(std::span<const Index> samples) const;
  /// A model of the problem on the next level, which must not be the coarsest. Its costs differ
  /// from ours by errors of discretisation, and by an amount that the samples roughly share.
  /// Collective.
  ScaledProblem coarsened() const;

  const parallel::NodeMap& nodes() const { return *nodes_; }
  const parallel::Grid& grid() const { return nodes_->grid(); }
  const multigrid::Hierarchy& hierarchy() const { return *hierarchy_; }
  const Scenarios& scenarios() const { return *scenarios_; }

  /// M and B, scaled, with the rows of fixed nodes empty.
  const SharedMatrix& observation() const { return observation_; }
  const SharedMatrix& actuation() const { return actuation_; }
  const NodalVector& control_measure() const { return control_measure_; }
  /// A scaled cost or adjoint, times its unit, is the user's.
  double cost_unit() const { return cost_unit_; }
  double adjoint_unit() const { return adjoint_unit_; }
  /// The prox that takes scaled adjoints.
  Prox prox(ControlCost cost) const;

  /// fⱼ + B u, where `control` has its ghosts.
  multigrid::Source state_source(const Scenarios& of, const NodalVector& control) const;
  /// slopeⱼ M dⱼ.
  multigrid::Source adjoint_source(const Scenarios& of, SampleValues slopes) const;

  /// Zero adjoints, and states that at the free nodes are constant or on their targets. The
  /// constant is the mean Dirichlet value, or without any the mean target, so that where the scale
  /// of a temperature or pressure begins does not matter.
  enum class Guess { constant, target };
  /// Writes it into the memory of `x`, if that has any.
  void set_to_guess(Guess guess, Unknowns& x) const;

  /// The norm against which a residual is measured, given that of the constant guess. It stays
  /// well above what rounding the constant leaves.
  double reference(double constant_guess_residual) const;

  /// E[p], with its ghosts.
  NodalVector mean_adjoint(const Scenarios& of, const Unknowns& x) const;
  /// Qⱼ in the user's units. Fills the ghosts of the state.
  SampleValues costs(Field<double>& state) const;
  /// M (yⱼ - dⱼ), scaled, where `state` has its ghosts.
  Field<double> cost_gradients(const Scenarios& of, const Field<double>& state) const;

  /// Qⱼ(from + s (to - from)) = Qⱼ(from) + s slopeⱼ + s² curvatureⱼ / 2, in the user's units.
  struct Parabolas {
    SampleValues slopes;
    SampleValues curvatures;
  };
  /// Both states must have their ghosts.
  Parabolas costs_along(const Field<double>& from, const Field<double>& to) const;

  /// uᵀBv, (uᵀBu)^½, and  ν/2 uᵀBu + β Σ mᵢ|uᵢ|,  in the user's units; vectors have their ghosts.
  double control_product(const NodalVector& u, const NodalVector& v) const;
  double control_norm(const NodalVector& u) const { return std::sqrt(control_product(u, u)); }
  double control_cost(const ControlCost& cost, const NodalVector& control) const;

  /// Values of all samples of all groups.
  std::vector<double> of_all_samples(const SampleValues& values) const;
  const std::vector<double>& all_weights() const { return all_weights_; }

 private:
  ScaledProblem() = default;

  void normalise_state_equation(Scenarios& scenarios);
  double find_base_level(const Scenarios& scenarios) const;
  /// Scales M and B, finds M dⱼ, and keeps the scenarios.
  void complete(Scenarios scenarios);
  /// The random part of fⱼ - Aⱼ y₀ⱼ for the constant guess; nothing if that guess is zero.
  std::optional<Field<double>> lifted_load() const;

  std::shared_ptr<const parallel::NodeMap> nodes_;
  std::vector<bool> fixed_;
  SharedMatrix user_observation_;
  SharedMatrix user_actuation_;
  NodalVector control_measure_;

  std::shared_ptr<const Scenarios> scenarios_;
  std::vector<double> all_weights_;
  NodalVector load_;      ///< The shared part of fⱼ.
  NodalVector tracking_;  ///< Likewise of M dⱼ.
  double base_level_ = 0;
  double stiffness_unit_ = 1;
  double adjoint_unit_ = 1;
  double cost_unit_ = 1;
  SharedMatrix observation_;
  SharedMatrix actuation_;
  std::shared_ptr<const multigrid::Hierarchy> hierarchy_;
};

}  // namespace tutti::optimize
