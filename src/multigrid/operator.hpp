#pragma once

#include "multigrid/vector.hpp"

namespace tutti::multigrid {

/// A view of the system on one level. It computes in the precision of its stiffness matrices,
/// whatever that of the vectors. Its functions are collective, and fill the ghosts of `x`.
template <class Real>
struct Operator {
  const parallel::NodeMap* nodes;
  const Stiffness<Real>* stiffness;
  const Coupling* coupling;  ///< Null for the state rows alone.
  Index samples;
  /// What a smoother divides by, if not the diagonal of Aⱼ.
  const Field<Real>* pivots = nullptr;

  Parts parts() const { return Parts(coupling); }
  const Lanes<Real>& pivot(Index block, Index row) const {
    return pivots != nullptr ? (*pivots)[block][row] : stiffness->matrix.diagonal(block, row);
  }
};

/// The products of the states with the vectors of the terms of low rank.
template <class Real>
TermValues projections(const parallel::NodeMap& nodes, const Coupling& coupling,
                       const Field<Real>& state);

/// The control at the owned nodes: that of `x`, or the sum of the adjoints that stands for it.
template <class Real>
NodalVector control_of(const parallel::NodeMap& nodes, const Coupling& coupling,
                       const Vector<Real>& x);

/// product = K x.
template <class X>
void apply(const Operator<double>& system, Vector<X>& x, Vector<X>& product);

/// r = scale (b - K x). Returns, before scaling and rounding, this rank's sum of the squares of the
/// state and adjoint rows, times their weights.
template <class X>
double residual(const Operator<double>& system, const RightHandSide& b, Vector<double>& x,
                std::span<const double> squared_weights, double scale, Vector<X>& r);

/// r = b - K x in the listed rows, with the amplitudes held at the given values.
template <class Real>
void residual(const Operator<Real>& system, const Vector<Real>& b, Vector<Real>& x,
              const TermValues& amplitudes, std::span<const Index> rows, Vector<Real>& r);

}  // namespace tutti::multigrid
