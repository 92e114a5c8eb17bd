#pragma once

#include <memory>
#include <optional>

#include "fem/discrete_problem.hpp"
#include "multigrid/levels/galerkin.hpp"

namespace tutti::optimize {

using ensemble::Field;
using ensemble::Lanes;
using ensemble::NodalData;
using ensemble::NodalVector;
using ensemble::SampleValues;
using ensemble::SharedMatrix;
using Unknowns = multigrid::Vector<double>;

/// The state equations  Aⱼ yⱼ + Nⱼ(yⱼ) = fⱼ,  divided by the size of Aⱼ. A fixed node's row reads
/// yᵢ = fᵢ. Copies share their matrices. Functions that take a state are collective, and fill its
/// ghosts if they need them.
class Equation {
 public:
  /// Takes what it needs out of `discrete`. Collective.
  explicit Equation(fem::DiscreteProblem& discrete);

  const std::shared_ptr<const parallel::NodeMap>& node_map() const { return nodes_; }
  const parallel::NodeMap& nodes() const { return *nodes_; }
  Index samples() const { return samples_; }
  const std::vector<bool>& fixed() const { return *fixed_; }
  /// A free row times this is the user's.
  double unit() const { return unit_; }
  bool is_linear() const { return nonlinear_ == nullptr; }

  /// Aⱼ. Equations that have the same share this pointer.
  const std::shared_ptr<const multigrid::Stiffness<double>>& stiffness() const {
    return stiffness_;
  }
  /// fⱼ. It refers to this equation.
  multigrid::Source source() const {
    return {SampleValues(samples_, 1), load_, random_load_.get()};
  }

  /// With more in fⱼ, in scaled units, at the owned nodes.
  Equation loaded(const NodalData& forcing) const;
  /// The linear equation that has the same residual and slope at `state`.
  Equation linearised(const Field<double>& state) const;
  /// With Aⱼᵀ for Aⱼ.
  Equation transposed() const;
  /// For some of the samples.
  Equation select(std::span<const Index> samples) const;
  /// A linear equation on the next level, which has no fixed nodes: its state is the change from
  /// the constant `level`.
  Equation coarsened(const multigrid::Galerkin& galerkin,
                     std::shared_ptr<const ensemble::Pattern> pattern, double level) const;

  /// Over the fixed nodes and the samples, if there are any such nodes. Collective.
  std::optional<double> mean_fixed_value(const SampleValues& weights) const;
  /// Gives the fixed nodes their values, and the others `level`.
  void set_to_constant(double level, Field<double>& state) const;

  /// fⱼ - Aⱼ yⱼ - Nⱼ(yⱼ), into `residuals`.
  void residual(Field<double>& state, Field<double>& residuals) const;
  /// Nⱼ(yⱼ) and so many derivatives, at the owned nodes. A second one that is not finite is zero.
  std::vector<Field<double>> nonlinear_terms(const Field<double>& state, int derivatives) const;
  /// Names the key, the point and the sample where Nⱼ is worst at `state`, or on the way to it.
  /// Each rank gives a sample that is at fault, if it has one.
  std::string describe_fault(const Field<double>& before, const Field<double>& state,
                             std::optional<Index> sample) const;

 private:
  std::shared_ptr<const parallel::NodeMap> nodes_;
  Index samples_;
  std::shared_ptr<const std::vector<bool>> fixed_;
  double unit_ = 1;
  std::shared_ptr<const multigrid::Stiffness<double>> stiffness_;
  std::shared_ptr<const fem::NonlinearTerms> nonlinear_;
  NodalVector load_;                                  ///< The shared part of fⱼ.
  std::shared_ptr<const Field<double>> random_load_;  ///< The rest, which may be empty.
};

/// from + step (to - from), written to `to`.
void shorten_step(const Field<double>& from, const SampleValues& steps, Field<double>& to);

}  // namespace tutti::optimize
