#pragma once

#include "multigrid/levels/transfer.hpp"

namespace tutti::multigrid {

/// Each sample's weights for a prolongation that `classical_prolongator` made. They solve
/// Aⱼ Pⱼ = 0 roughly at the nodes that are not coarse, so they follow that sample's coefficient.
/// Collective over the space ranks.
OwnWeights own_weights(const Transfer& transfer, const Stiffness<double>& stiffness);

}  // namespace tutti::multigrid
