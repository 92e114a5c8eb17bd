#pragma once

#include <vector>

#include "mesh/topology.hpp"

namespace tutti::mesh {

/// A gap of less than this part of a cell's height is taken for none.
constexpr double least_gap = 1e-3;

/// How the cells of a whole mesh meet, other than in the facets that they share.
struct Contact {
  /// The boundary facets that lie against another cell, by their sorted nodes.
  std::vector<std::array<Index, 4>> touching;
  std::vector<Index> overlapping;  ///< Cells, each once.
  std::vector<bool> is_exposed;    ///< For each node, whether it is on the rest of the boundary.
};

/// Takes time near linear in the mesh. `facets` are those of the cells.
Contact find_contact(const std::vector<Point>& points, const Simplices& cells,
                     const Subsimplices& facets);

/// For each node, the first that coincides with it.
std::vector<Index> find_coincident(const std::vector<Point>& points, const Simplices& cells,
                                   const Contact& contact);

}  // namespace tutti::mesh
