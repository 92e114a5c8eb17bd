#pragma once

#include "mesh/build.hpp"
#include "mesh/coarse_part.hpp"

namespace tutti::mesh {

struct Refinement {
  int dimension;
  int claim_level;  ///< The number of refinements of the mesh that the part's claims are for.
  int levels;       ///< How many to make: at least that many, and at most the numbering's.
  Tracing tracing;  ///< Only of the points.
};

/// The nodes that fall to the part when its cells are refined uniformly, with the cells and facets
/// around them and their ancestry. The children of cell k have the ids from k 2^dimension on.
LocalMesh refine_part(const CoarsePart& part, const FineNumbering& numbering,
                      const Refinement& refinement);

}  // namespace tutti::mesh
