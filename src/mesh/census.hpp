#pragma once

#include "mesh/build.hpp"
#include "mesh/geometry.hpp"
#include "mesh/whole_mesh.hpp"

namespace tutti::mesh {

/// The figures of an unrefined mesh that are sent as they are.
struct Census {
  int dimension = 0;
  Index pieces = 0;
  EntityCounts entities{};
  EntityCounts images{};
  GlobalIndex elements = 0;
  GlobalIndex boundary_facets = 0;
  double measure = 0;
  Box box;
};

Census take_census(const WholeMesh& whole);

/// Without the groups, views and notices. Throws InputError if the refined mesh is too large.
MeshSummary refined_summary(const Census& census, int refine);

}  // namespace tutti::mesh
