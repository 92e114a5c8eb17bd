#pragma once

#include "fem/placement.hpp"

namespace tutti::fem {

/// Whether the control acts on free nodes, and free nodes are observed, and yet no path of free
/// nodes leads from the one to the other. Collective over the ranks of the node map.
bool control_is_cut_off(const mesh::LocalMesh& mesh, const Placement& placement,
                        const parallel::NodeMap& nodes);

}  // namespace tutti::fem
