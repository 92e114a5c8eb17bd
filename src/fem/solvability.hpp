#pragma once

#include <string>
#include <vector>

#include "expression/batch.hpp"
#include "fem/shared_operators.hpp"

namespace tutti::fem {

/// Throws InputError, on all ranks, if for some sample a piece of the mesh has no fixed node, no
/// reaction, and no Robin or nonlinear term: any constant could be added to the state there. The
/// message begins with `label`. Collective over `grid.all`.
void require_solvable(const mesh::LocalMesh& mesh, const Placement& placement,
                      const SharedOperators& operators, const std::vector<Tile>& tiles,
                      const expression::Batch& batch, const parallel::Grid& grid,
                      const std::string& label);

}  // namespace tutti::fem
