#pragma once

#include "fem/discrete_problem.hpp"
#include "fem/terms.hpp"

namespace tutti::fem {

/// Adds tensor diffusion and advection to a tile's rows of Aⱼ, and fills those of Aⱼᵀ if there is a
/// flow. Matrices that are empty are left so. Throws InputError if a tensor is not symmetric and
/// positive definite.
///
/// In a cell whose Péclet number Pe is above one, a share 1 - 1/Pe of the advection is by the
/// N-scheme: the linear scheme with the least diffusion across the flow that creates no new
/// extrema.
void add_transport(const mesh::LocalMesh& mesh, const Placement& placement,
                   const expression::Batch& batch, const Tile& tile, Terms& terms,
                   DiscreteProblem& problem);

}  // namespace tutti::fem
