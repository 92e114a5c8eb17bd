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

/// Whether the selector's groups are all groups of points. With `cells_prevail` they are not, if a
/// group of cells has the same name or number.
bool names_points(const Selector& selector, const mesh::LocalMesh& mesh, bool cells_prevail);
/// The points of such groups, each once.
std::vector<mesh::Point> select_points(const Selector& selector, const mesh::LocalMesh& mesh);

/// Throws InputError, which says that `what` cannot be random, if the coefficient is.
void require_shared(const Coefficient& coefficient, const char* what);

}  // namespace tutti::fem
