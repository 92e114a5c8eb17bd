#pragma once

#include <vector>

#include "mesh/local_mesh.hpp"
#include "multigrid/levels/prolongator.hpp"

namespace tutti::fem {

/// The interpolations between the mesh's own levels, finest first. Coarse levels hold only free
/// nodes, under the mesh's ids. Does not communicate.
std::vector<multigrid::Prolongator> make_prolongators(const mesh::LocalMesh& mesh,
                                                      const std::vector<bool>& fixed);

}  // namespace tutti::fem
