#pragma once

#include "multigrid/direct/control_iteration.hpp"
#include "multigrid/direct/typical_sample.hpp"
#include "multigrid/vector.hpp"

namespace tutti::multigrid {

/// Solves a system of many nodes, all of which this rank holds for its share of the samples.
/// States and adjoints are eliminated exactly, with sparse factors; the control is found by an
/// iteration. The blocks of the coupling must not vary.
/// All functions are collective over `ranks`.
template <class Real>
class SparseSolver {
 public:
  /// `plan` must outlive the solver.
  SparseSolver(parallel::Communicator ranks, const FactorPlan& plan, Index most_directions,
               const Stiffness<double>& a, Index samples);
  SparseSolver(const SparseSolver&) = delete;
  SparseSolver& operator=(const SparseSolver&) = delete;

  /// The coupling, if any, must outlive its use here.
  void couple(const Coupling* coupling);
  /// As for `DenseSolver`.
  TermValues solve(const Vector<Real>& b, const TermValues& projections, Vector<Real>& x);
  /// Those that the iteration has needed for this coupling. Not collective.
  Index control_directions() const { return iteration_ ? iteration_->directions() : 0; }

  /// For `blocks` blocks of matrices with so many slots.
  static Footprint bytes(const FactorPlan& plan, Index most_directions, double slots, Index blocks,
                         int copies);

 private:
  struct Response {
    NodalVector gradient;  ///< Σⱼ Dⱼ pⱼ.
    TermValues amplitudes;
  };
  /// Solves the state and adjoint rows for a given control, into `x` unless that is null. Without
  /// `b`, the response to the control alone is added to `x`.
  Response respond(const Vector<Real>* b, TermValues projections, const NodalVector& control,
                   Vector<Real>* x);
  /// G q + Σⱼ Dⱼ pⱼ - h, with its rows scaled so that G is about the identity.
  NodalVector control_rows(const NodalVector& q, NodalVector gradient,
                           const NodalVector& h = {}) const;
  /// The root mean square of Aⱼ⁻¹ times a load, with the weights that the samples have in S.
  NodalVector typical_response(const NodalVector& load);
  /// Of one vector for each block, over all ranks.
  NodalVector sum_of(const std::vector<NodalVector>& blocks) const;
  /// Calls `action(block, y, p)` for each block, with work space for two of its fields.
  template <class Action>
  void for_each_block(const Action& action);

  parallel::Communicator ranks_;
  Index nodes_;
  Index samples_;
  Index most_directions_;
  EnsembleFactors<Real> factors_;
  TypicalSample typical_;
  const Coupling* coupling_ = nullptr;
  Field<double> solved_vectors_;  ///< Aⱼ⁻ᵀ vⱼ.
  NodalVector row_scales_;        ///< Of the control rows, if there is a G.
  Field<double> work_;
  std::optional<ControlIteration> iteration_;
};

}  // namespace tutti::multigrid
