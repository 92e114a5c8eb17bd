#pragma once

#include <array>
#include <string>
#include <vector>

#include "mesh/listing.hpp"
#include "mesh/periodicity.hpp"

namespace tutti::mesh {

/// The numbers of nodes, edges, triangles and tetrahedra.
using EntityCounts = std::array<GlobalIndex, 4>;

/// An unrefined mesh on one rank, which owns all of it.
struct WholeMesh {
  LocalMesh mesh;
  EntityCounts entities{};
  std::vector<Repeat> repeats;       ///< Empty unless it is periodic. `mesh` is not yet joined.
  std::vector<Index> cell_elements;  ///< By the id of the cell, as in `Origins`.
  std::vector<ViewValues> views;     ///< By the id of the node or cell.
  std::vector<std::string> notices;
};

struct Joining {
  bool weld = false;
  bool periodic = false;
};

/// Drops what is unused or repeated, and finds the boundary, the pieces and the flaws. Ids keep the
/// order of the listing. Throws InputError if the cells are not those of a flat domain.
WholeMesh make_whole_mesh(Listing listing, Joining joining = {});

}  // namespace tutti::mesh
