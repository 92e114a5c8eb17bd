#pragma once

#include <set>
#include <vector>

#include "mesh/listing.hpp"
#include "mesh/topology.hpp"

namespace tutti::mesh {

/// For each point, the one that the transform takes to it, or -1.
std::vector<Index> find_originals(const std::vector<Point>& points, const Transform& transform);

/// For a structured periodic face, Gmsh may give only the transform, and the pairs on the face's
/// rim. Adds those of each patch of the boundary that listed pairs enclose, and that one of the
/// `transforms` takes another patch to. `facets` are those of the cells.
void add_unlisted_pairs(const LocalMesh& whole, const Subsimplices& facets,
                        const std::set<Transform>& transforms, std::vector<NodePair>& pairs);

}  // namespace tutti::mesh
