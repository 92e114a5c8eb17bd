// Any bytes must give an InputError or a mesh whose indices are all in range.

#include "mesh/gmsh.hpp"

#include <algorithm>
#include <cstdint>
#include <cstdlib>

#include "mesh/whole_mesh.hpp"
#include "tutti/errors.hpp"

namespace {

template <class Indices>
void require_below(const Indices& indices, tutti::GlobalIndex bound) {
  const auto is_in_range = [&](auto index) { return index >= 0 && index < bound; };
  if (!std::all_of(indices.begin(), indices.end(), is_in_range)) std::abort();
}

void check(const tutti::mesh::WholeMesh& whole) {
  const tutti::mesh::LocalMesh& mesh = whole.mesh;
  for (const auto* simplices : {&mesh.cells, &mesh.facets}) {
    if (simplices->nodes.size() != simplices->tags.size() * simplices->corners) std::abort();
    require_below(simplices->nodes, tutti::count(mesh.points));
    require_below(simplices->tags, tutti::count(mesh.tag_groups));
  }
  for (const auto& groups : mesh.tag_groups) require_below(groups, tutti::count(mesh.groups));
  require_below(mesh.node_ids, mesh.total_nodes);
  require_below(mesh.cell_ids, mesh.total_cells);
  require_below(mesh.node_pieces, mesh.pieces);
  if (tutti::count(whole.cell_elements) != mesh.total_cells) std::abort();
  require_below(whole.cell_elements, mesh.total_cells);
  for (const auto& view : whole.views) {
    if (tutti::count(view.values) != (view.is_nodal ? mesh.total_nodes : mesh.total_cells)) {
      std::abort();
    }
  }
  for (const auto& repeat : whole.repeats) {
    require_below(std::span(repeat.master).first(repeat.corners()), mesh.total_nodes);
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  for (const int joining : {0, 1, 2, 3}) {
    try {
      check(make_whole_mesh(tutti::mesh::read_gmsh(bytes),
                            {.weld = joining % 2 == 1, .periodic = joining > 1}));
    } catch (const tutti::InputError&) {
      // Bad input is meant to end here. If the plain mesh is refused, little more would be tried.
      if (joining == 0) break;
    }
  }
  return 0;
}
