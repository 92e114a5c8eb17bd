#pragma once

#include "optimize/actuators/responses.hpp"
#include "optimize/risk.hpp"

namespace tutti::optimize {

/// The smooth part of the objective, by the responses:  R[Q(u)] + ν/2 |u|² + price·u,  and their
/// curvature. All functions are collective over the groups.
class SampledObjective {
 public:
  /// All three must outlive it.
  SampledObjective(const parallel::Communicator& groups, const Responses& responses,
                   const Options& options);

  const parallel::Communicator& groups() const { return groups_; }
  const Responses& responses() const { return responses_; }
  const std::vector<double>& all_weights() const { return all_weights_; }

  /// The risk that was asked for, with a width chosen at `u` if it lacks one.
  Risk risk_at(const VectorXd& u) const;
  /// The whole objective, with β.
  double value(const Risk& risk, const VectorXd& u) const;

  /// Qⱼ of this group's samples.
  std::vector<double> costs(const VectorXd& u) const { return costs_at(u).values; }

  struct Derivatives {
    VectorXd gradient;
    MatrixXd hessian;
  };
  Derivatives derivatives(const Risk& risk, const VectorXd& u) const;
  /// The slope at u + s step, as a function of s.
  std::function<double(double)> along(const Risk& risk, const VectorXd& u,
                                      const VectorXd& step) const;
  /// Those of the costs and of the sensors; the limits' are zero.
  Multipliers multipliers(const Risk& risk, const VectorXd& u) const;

 private:
  /// The costs of this group's samples near a control.
  struct Costs {
    std::vector<double> values;
    MatrixXd field_gradients;  ///< A column for each sample.
    MatrixXd misfits;          ///< Of the sensors, likewise.
  };
  Costs costs_at(const VectorXd& u) const;
  /// G z.
  VectorXd times_quadratic(Index sample, const VectorXd& z) const;
  std::vector<Risk::Derivatives> disutilities(const Risk& risk,
                                              const std::vector<double>& costs) const;
  double sensor_weight(Index sensor, double misfit) const {
    return fem::counts(responses_.sensors[sensor].side, misfit) ? responses_.sensors[sensor].weight
                                                                : 0;
  }

  const parallel::Communicator& groups_;
  const Responses& responses_;
  const Options& options_;
  std::vector<double> all_weights_;
  std::vector<bool> is_flat_;
  // All but the risk is  ½ uᵀHu + cᵀu  and a constant.
  MatrixXd h_;
  VectorXd c_;
};

}  // namespace tutti::optimize
