#pragma once

#include "multigrid/levels/hierarchy.hpp"

namespace tutti::multigrid {

/// A prolongator whose coarse nodes are some of the level's own, and keep their ids. They are the
/// `seeds`, which should be evenly spread, those that must be `kept`, and as many more as the mean
/// of Aⱼ calls for: each body between jumps gets some, and stretched cells are coarsened only along
/// their strong direction. Rows are wider than the mean needs, so that each sample can find its own
/// weights in them. Collective over the space ranks.
Prolongator classical_prolongator(const Level& level, std::span<const Index> seeds = {},
                                  std::span<const Index> kept = {});

}  // namespace tutti::multigrid
