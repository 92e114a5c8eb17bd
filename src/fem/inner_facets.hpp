#pragma once

#include <string>
#include <vector>

#include "fem/model.hpp"
#include "mesh/local_mesh.hpp"
#include "parallel/communicator.hpp"

namespace tutti::fem {

/// What a condition does on those of its `picked` facets that lie inside the domain, where users
/// tend to expect something else. Empty if it has none there. Collective.
std::string describe_inner_facets(const Boundary& boundary, const std::vector<bool>& picked,
                                  const mesh::LocalMesh& mesh, const parallel::Communicator& space);

}  // namespace tutti::fem
