#pragma once

#include "multigrid/levels/hierarchy.hpp"

namespace tutti::multigrid {

/// Drops the small weights of each row, and scales the others to the same sum. They would fill the
/// coarse matrices, and do little for the rate. A weight must be small for its column too, or a
/// coarse node could lose them all.
void truncate(Prolongator& p);

/// A prolongator for a level that has none, from the mean of its Aⱼ. Collective over all ranks.
Prolongator algebraic_prolongator(const Level& level);

}  // namespace tutti::multigrid
