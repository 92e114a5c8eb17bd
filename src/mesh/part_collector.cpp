#include "mesh/part_collector.hpp"

#include "mesh/arrange.hpp"
#include "mesh/curve.hpp"

namespace tutti::mesh {

PartCollector::PartCollector(int dimension, int levels, Tracing tracing)
    : levels_(levels), tracing_(tracing) {
  mesh.dimension = dimension;
  mesh.cells.corners = dimension + 1;
  mesh.facets.corners = dimension;
}

Index PartCollector::add(const Spot& spot, Index piece, const Birth& birth) {
  mesh.points.push_back(spot.point);
  mesh.node_pieces.push_back(piece);
  births_.push_back(birth);
  if (tracing_ == Tracing::origins) mesh.origins.points.push_back(spot.blend);
  return spots_.insert(spot.id);
}

Index PartCollector::add_node(const Spot& spot, Index piece, const Birth& birth, bool is_ours) {
  return (is_ours ? owned_ : ghosts_).emplace_back(add(spot, piece, birth));
}

Index PartCollector::add_image(const Spot& spot, Index piece, const Spot& master) {
  masters_.push_back(master);
  return images_.emplace_back(add(spot, piece, {}));
}

void PartCollector::add_ancestry(const Birth& birth) {
  Ancestry& ancestry = mesh.ancestry;
  ancestry.depth.push_back(levels_ - birth.level);
  if (birth.level > 0) {
    // An edge that crosses a whole period has the same node at both ends.
    const int parents = birth.parents[0] == birth.parents[1] ? 1 : 2;
    for (int k = 0; k < parents; ++k) ancestry.parents.push_back(birth.parents[k]);
    ancestry.weights.resize(ancestry.parents.size(), 1.0 / parents);
  }
  ancestry.starts.push_back(count(ancestry.parents));
}

/// So far the images have been nodes like any other, at the end.
void PartCollector::join_images() {
  const Index nodes = count(mesh.points) - count(mesh.images);
  mesh.node_ids.resize(nodes);
  mesh.node_pieces.resize(nodes);
  for (Simplices* simplices : {&mesh.cells, &mesh.facets}) {
    simplices->image_nodes = simplices->nodes;
    for (Index& node : simplices->nodes) {
      if (node >= nodes) node = mesh.images[node - nodes].node;
    }
  }
}

LocalMesh PartCollector::finish() && {
  for (Index k = 0; k < count(images_); ++k) {
    if (find(masters_[k].id) < 0) add_node(masters_[k], mesh.node_pieces[images_[k]], {}, false);
  }
  mesh.node_ids = spots_.ids();

  std::vector<Index> order = picked(owned_, curve_order(picked(mesh.points, owned_)));
  mesh.owned_nodes = count(order);
  for (const Index node : order) add_ancestry(births_[node]);
  order.insert(order.end(), ghosts_.begin(), ghosts_.end());
  order.insert(order.end(), images_.begin(), images_.end());
  const std::vector<Index> numbers = reorder_nodes(mesh, order);
  mesh.node_pieces = picked(mesh.node_pieces, order);
  if (tracing_ == Tracing::origins) mesh.origins.points = picked(mesh.origins.points, order);
  arrange_cells(mesh);

  for (Index k = 0; k < count(images_); ++k) {
    mesh.images.push_back({spots_.ids()[images_[k]], numbers[find(masters_[k].id)]});
  }
  if (!images_.empty()) join_images();
  return std::move(mesh);
}

}  // namespace tutti::mesh
