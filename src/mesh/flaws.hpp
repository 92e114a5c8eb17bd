#pragma once

#include <string>
#include <vector>

#include "mesh/listing.hpp"
#include "mesh/topology.hpp"

namespace tutti::mesh {

/// Warnings of seams, hanging nodes and overlaps, each with a position and a remedy. `facets` are
/// those of the cells.
std::vector<std::string> describe_flaws(const LocalMesh& whole, const Subsimplices& facets);

/// Makes the elements and pairs use the first of the nodes that coincide. Returns how many nodes
/// that leaves unused. Throws InputError if it flattens a cell.
Index weld(Listing& listing);

}  // namespace tutti::mesh
