#pragma once

#include <vector>

#include "fem/entity.hpp"
#include "fem/model.hpp"
#include "parallel/grid.hpp"

namespace tutti::fem {

/// Whether the selector picks each of this rank's cells or facets. Collective over `grid.all`.
/// Throws InputError on all ranks if it is faulty, or picks nothing on any.
std::vector<bool> select(const Selector& selector, Entity entity, const mesh::LocalMesh& mesh,
                         const parallel::Grid& grid);

}  // namespace tutti::fem
