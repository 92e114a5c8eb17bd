#pragma once

#include "multigrid/system.hpp"

namespace tutti::multigrid {

/// An estimate from above of the largest eigenvalue of diag(A)⁻¹A, over the rows with a diagonal.
/// Collective over the space ranks, and independent of their number.
double spectral_bound(const parallel::NodeMap& nodes, const SharedMatrix& matrix);

}  // namespace tutti::multigrid
