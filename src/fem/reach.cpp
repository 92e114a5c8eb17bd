#include "fem/reach.hpp"

#include <algorithm>

#include "mesh/topology.hpp"

namespace tutti::fem {
namespace {

/// Marks the free nodes of the chosen simplices. That finds all of them among the owned nodes.
std::vector<int> free_nodes_of(const mesh::LocalMesh& mesh, const Spot& spot,
                               const Placement& placement) {
  const mesh::Simplices& simplices = simplices_of(mesh, spot.entity);
  std::vector<int> marks(placement.dirichlet.size());
  for (Index s = 0; s < simplices.size(); ++s) {
    if (!spot.picked[s]) continue;
    for (const Index node : simplices[s]) marks[node] = placement.is_fixed(node) ? 0 : 1;
  }
  return marks;
}

mesh::DisjointSets connect_free_nodes(const mesh::Simplices& cells, const Placement& placement) {
  mesh::DisjointSets sets(count(placement.dirichlet));
  for (Index c = 0; c < cells.size(); ++c) {
    Index previous = -1;
    for (const Index node : cells[c]) {
      if (placement.is_fixed(node)) continue;
      if (previous >= 0) sets.join(previous, node);
      previous = node;
    }
  }
  return sets;
}

}  // namespace

bool control_is_cut_off(const mesh::LocalMesh& mesh, const Placement& placement,
                        const parallel::NodeMap& nodes) {
  const parallel::Communicator& space = nodes.grid().space;
  std::vector<int> reached = free_nodes_of(mesh, placement.controlled, placement);
  const std::vector<int> observed = free_nodes_of(mesh, placement.observed, placement);
  const auto meet = [&](const std::vector<int>& a, const std::vector<int>& b) {
    const auto apart = [](int x, int y) { return x == 0 || y == 0; };
    return space.any(!std::equal(a.begin(), a.end(), b.begin(), apart));
  };
  if (meet(reached, observed) || !meet(reached, reached) || !meet(observed, observed)) return false;

  // Each round floods the connected sets of this rank, and then passes on to its neighbours.
  mesh::DisjointSets sets = connect_free_nodes(mesh.cells, placement);
  for (std::vector<int> before; space.any(reached != before);) {
    before = reached;
    for (Index node = 0; node < nodes.size(); ++node) reached[sets.lowest(node)] |= reached[node];
    for (Index node = 0; node < nodes.size(); ++node) reached[node] = reached[sets.lowest(node)];
    if (meet(reached, observed)) return false;
    nodes.add_to_owners(reached);
    for (int& mark : reached) mark = std::min(mark, 1);
    nodes.update_ghosts(reached);
  }
  return true;
}

}  // namespace tutti::fem
