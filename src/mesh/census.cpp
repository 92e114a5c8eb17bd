#include "mesh/census.hpp"

#include <algorithm>

#include "mesh/domain.hpp"
#include "mesh/fine_numbering.hpp"

namespace tutti::mesh {

Census take_census(const WholeMesh& whole) {
  const LocalMesh& mesh = whole.mesh;
  double measure = 0;
  for (Index cell = 0; cell < mesh.cells.size(); ++cell) {
    measure += Simplex(mesh.points, mesh.cells[cell]).measure();
  }
  const auto boundary =
      std::count(mesh.facet_is_interior.begin(), mesh.facet_is_interior.end(), false);
  EntityCounts images{};
  for (const Repeat& repeat : whole.repeats) ++images[repeat.corners() - 1];
  const Index elements = whole.cell_elements.empty() ? 0 : whole.cell_elements.back() + 1;
  return {mesh.dimension, mesh.pieces, whole.entities, images,
          elements,       boundary,    measure,        Box(mesh.points)};
}

MeshSummary refined_summary(const Census& census, int refine) {
  const int dimension = census.dimension;
  check_refinement(static_cast<double>(census.entities[dimension]), dimension, refine);
  MeshSummary summary;
  summary.dimension = dimension;
  summary.nodes = refined_nodes(census.entities, GlobalIndex{1} << refine);
  summary.images = refined_nodes(census.images, GlobalIndex{1} << refine);
  summary.edges = refined_nodes(census.entities, GlobalIndex{2} << refine) - summary.nodes;
  summary.cells = census.entities[dimension] << (refine * dimension);
  summary.boundary_facets = census.boundary_facets << (refine * (dimension - 1));
  summary.pieces = census.pieces;
  summary.coarsenings = refine;
  summary.measure = census.measure;
  summary.lower = census.box.lower;
  summary.upper = census.box.upper;
  summary.unrefined = {census.entities[0], census.entities[dimension], census.elements};
  return summary;
}

}  // namespace tutti::mesh
