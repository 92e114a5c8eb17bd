// Gives the nodes and cells of a listing their ids, in the listing's order.
#pragma once

#include <vector>

#include "mesh/tags.hpp"
#include "mesh/whole_mesh.hpp"

namespace tutti::mesh {

/// Drops the nodes that are in no cell, and orders the rest. Returns their new numbers, or -1.
std::vector<Index> number_nodes(LocalMesh& mesh);

/// Orders the cells, and then drops the repeated ones, which are by now close together in memory.
/// Returns the id of each listed cell, or of the one that it repeats.
std::vector<Index> number_cells(LocalMesh& mesh, Tags& tags);

/// Moves the listing's views and elements to the ids, from what the two calls above return.
void add_data(WholeMesh& whole, Listing& listing, std::vector<Index> node_numbers,
              const std::vector<Index>& cell_ids);

}  // namespace tutti::mesh
