#pragma once

#include <utility>

#include "multigrid/control_iteration.hpp"
#include "multigrid/typical_sample.hpp"
#include "multigrid/vector.hpp"

namespace tutti::multigrid {

/// Solves a system of many nodes, all of which this rank holds for its share of the samples.
/// States and adjoints are eliminated exactly, with sparse factors; the control is found by an
/// iteration. Aⱼ must be symmetric, the masses shared, and the control that of the adjoints.
/// All functions are collective over `ranks`.
template <class Real>
class SparseSolver {
 public:
  /// `plan` must outlive the solver.
  SparseSolver(parallel::Communicator ranks, const CholeskyPlan& plan,
               const EnsembleMatrix<double>& a, Index samples);
  SparseSolver(const SparseSolver&) = delete;
  SparseSolver& operator=(const SparseSolver&) = delete;

  /// The coupling, if any, must outlive its use here.
  void couple(const Coupling* coupling);
  /// As for `CoarseSolver`. `b` and `x` may be the same.
  SampleValues solve(const Vector<Real>& b, const SampleValues& projections, Vector<Real>& x);

  /// The steps for the control since the last call.
  int take_steps() { return std::exchange(steps_, 0); }

  /// For `blocks` blocks of matrices with so many slots.
  static Footprint bytes(const CholeskyPlan& plan, double slots, Index blocks);

 private:
  struct Response {
    NodalVector gradient;     ///< Σⱼ Dⱼ pⱼ.
    SampleValues amplitudes;  ///< σⱼ.
  };
  /// Solves the state and adjoint rows for a given control, into `x` unless that is null. Without
  /// `b`, the response to the control alone is added to `x`.
  Response respond(const Vector<Real>* b, SampleValues projections, const NodalVector& control,
                   Vector<Real>* x);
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
  int steps_ = 0;
  EnsembleCholesky<Real> factors_;
  TypicalSample typical_;
  const Coupling* coupling_ = nullptr;
  Field<double> solved_vectors_;  ///< Aⱼ⁻¹ vⱼ.
  Field<double> work_;
  std::optional<ControlIteration> iteration_;
};

}  // namespace tutti::multigrid
