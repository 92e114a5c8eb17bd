#include "mesh/ids.hpp"

#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "mesh/arrange.hpp"
#include "mesh/curve.hpp"

namespace tutti::mesh {
namespace {

/// Counts the elements that still have a cell, and gives each cell its element's place among them.
std::vector<Index> number_elements(const std::vector<Index>& listed_elements,
                                   const std::vector<Index>& cell_ids) {
  std::vector<Index> elements;
  for (Index cell = 0, number = -1, last = -1; cell < count(cell_ids); ++cell) {
    if (cell_ids[cell] < count(elements)) continue;
    if (std::exchange(last, listed_elements[cell]) != listed_elements[cell]) ++number;
    elements.push_back(number);
  }
  return elements;
}

/// Moves each value to its id, if it has one. Of several for one id, the first number holds.
std::vector<double> by_id(const std::vector<double>& values, const std::vector<Index>& ids,
                          GlobalIndex total) {
  std::vector<double> moved(total, std::numeric_limits<double>::quiet_NaN());
  for (Index k = 0; k < count(values); ++k) {
    if (ids[k] >= 0 && std::isnan(moved[ids[k]])) moved[ids[k]] = values[k];
  }
  return moved;
}

}  // namespace

std::vector<Index> number_nodes(LocalMesh& mesh) {
  mesh.node_ids.assign(mesh.points.size(), -1);
  for (const Index node : mesh.cells.nodes) mesh.node_ids[node] = 0;
  std::vector<Index> used;
  for (Index node = 0; node < count(mesh.points); ++node) {
    if (mesh.node_ids[node] < 0) continue;
    mesh.node_ids[node] = count(used);
    used.push_back(node);
  }
  mesh.total_nodes = mesh.owned_nodes = count(used);
  return reorder_nodes(mesh, picked(used, curve_order(picked(mesh.points, used))));
}

std::vector<Index> number_cells(LocalMesh& mesh, Tags& tags) {
  const Index listed = mesh.cells.size();
  mesh.cell_ids.resize(listed);
  std::iota(mesh.cell_ids.begin(), mesh.cell_ids.end(), 0);
  arrange_cells(mesh);
  const std::vector<GlobalIndex> lines = std::exchange(mesh.cell_ids, {});
  const std::vector<Index> firsts = tags.merge_repeats(mesh.cells, mesh.owned_nodes);

  std::vector<Index> kept_before(listed + 1);
  for (const Index first : firsts) kept_before[lines[first] + 1] = 1;
  std::partial_sum(kept_before.begin(), kept_before.end(), kept_before.begin());
  std::vector<Index> ids(listed);
  for (Index cell = 0; cell < listed; ++cell) {
    ids[lines[cell]] = kept_before[lines[firsts[cell]]];
    if (firsts[cell] == cell) mesh.cell_ids.push_back(ids[lines[cell]]);
  }
  mesh.total_cells = mesh.cells.size();
  return ids;
}

void add_data(WholeMesh& whole, Listing& listing, std::vector<Index> node_numbers,
              const std::vector<Index>& cell_ids) {
  const LocalMesh& mesh = whole.mesh;
  for (Index& node : node_numbers) node = node < 0 ? -1 : static_cast<Index>(mesh.node_ids[node]);
  whole.cell_elements = number_elements(listing.cell_elements, cell_ids);
  whole.views = std::move(listing.views);
  for (ViewValues& view : whole.views) {
    view.values = view.is_nodal ? by_id(view.values, node_numbers, mesh.total_nodes)
                                : by_id(view.values, cell_ids, mesh.total_cells);
  }
}

}  // namespace tutti::mesh
