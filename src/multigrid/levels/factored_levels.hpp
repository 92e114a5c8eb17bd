#pragma once

#include "multigrid/levels/hierarchy.hpp"

namespace tutti::multigrid {

/// These levels with a sparse factor for the last, if that has at most so many entries. Collective.
std::optional<Levels> factored_levels(std::span<const Level> list, double entries);

}  // namespace tutti::multigrid
