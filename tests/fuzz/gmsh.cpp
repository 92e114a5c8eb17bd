// Any bytes must give an InputError or a mesh whose indices are all in range.

#include "mesh/gmsh.hpp"

#include <algorithm>

#include "mesh/whole_mesh.hpp"
#include "target.hpp"

namespace {

using tutti::count;

template <class Indices>
void require_below(const Indices& indices, tutti::GlobalIndex bound) {
  const auto is_in_range = [&](auto index) { return index >= 0 && index < bound; };
  require(std::all_of(indices.begin(), indices.end(), is_in_range));
}

void check(const tutti::mesh::WholeMesh& whole) {
  const tutti::mesh::LocalMesh& mesh = whole.mesh;
  for (const auto* simplices : {&mesh.cells, &mesh.facets}) {
    require(simplices->nodes.size() == simplices->tags.size() * simplices->corners);
    require_below(simplices->nodes, count(mesh.points));
    require_below(simplices->tags, count(mesh.tag_groups));
  }
  for (const auto& groups : mesh.tag_groups) require_below(groups, count(mesh.groups));
  require_below(mesh.node_ids, mesh.total_nodes);
  require_below(mesh.cell_ids, mesh.total_cells);
  require_below(mesh.node_pieces, mesh.pieces);
  require(count(whole.cell_elements) == mesh.total_cells);
  require_below(whole.cell_elements, mesh.total_cells);
  for (const auto& view : whole.views) {
    require(count(view.values) == (view.is_nodal ? mesh.total_nodes : mesh.total_cells));
  }
  for (const auto& repeat : whole.repeats) {
    require_below(std::span(repeat.master).first(repeat.corners()), mesh.total_nodes);
  }
}

}  // namespace

void read(std::string_view bytes) {
  const tutti::mesh::Listing listing = tutti::mesh::read_gmsh(bytes);
  for (const bool periodic : {false, true}) {
    for (const bool weld : {false, true}) check(make_whole_mesh(listing, {weld, periodic}));
  }
}
