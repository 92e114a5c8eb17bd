#pragma once

#include "multigrid/operator.hpp"

namespace tutti::multigrid {

/// How much the control matters to a nodal solve: the largest geometric mean of the off-diagonal
/// entries of a node's block, relative to those of Aⱼ. It falls with the square of the mesh size,
/// and by half for each link between where the control acts and where the state is observed.
/// Systems with a control of their own, or with blocks that vary, count as infinitely strong.
/// Collective.
template <class Real>
double coupling_strength(const Operator<Real>& system);

/// Below this, holding the control fixed during the sweeps costs no iterations.
inline constexpr double weak_coupling = 0.05;
/// Below this, the eigenvalues of a Jacobi sweep are nearly those of Aⱼ alone, which are real.
inline constexpr double moderate_coupling = 0.3;

}  // namespace tutti::multigrid
