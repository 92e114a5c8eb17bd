#include "mesh/unlisted_pairs.hpp"

#include "mesh/point_tree.hpp"

namespace tutti::mesh {
namespace {

using Edge = std::array<Index, 2>;

/// In both directions.
std::vector<Edge> boundary_edges(const LocalMesh& whole, const Subsimplices& facets) {
  std::vector<Edge> edges;
  facets.for_each([&](Index facet, const std::array<Index, 4>& nodes) {
    for (int a = 0; a < whole.dimension && facets.uses(facet) == 1; ++a) {
      for (int b = 0; b < whole.dimension; ++b) {
        if (a != b) edges.push_back({nodes[a], nodes[b]});
      }
    }
  });
  return edges;
}

}  // namespace

std::vector<Index> find_originals(const std::vector<Point>& points, const Transform& transform) {
  const Box all(points);
  const double reach = 1e-7 * norm(difference(all.upper, all.lower));
  const PointTree tree(points);
  std::vector<Index> originals(points.size(), -1);
  for (Index node = 0; node < count(points); ++node) {
    Box near;
    for (int axis = 0; axis < 3; ++axis) {
      const std::array<double, 4>& row = transform[axis];
      const double moved = dot({row[0], row[1], row[2]}, points[node]) + row[3];
      near.lower[axis] = moved - reach;
      near.upper[axis] = moved + reach;
    }
    tree.search([&](const Box& box) { return box.meets(near); },
                [&](Index image) {
                  if (near.meets(Box({&points[image], 1}))) originals[image] = node;
                });
  }
  return originals;
}

void add_unlisted_pairs(const LocalMesh& whole, const Subsimplices& facets,
                        const std::set<Transform>& transforms, std::vector<NodePair>& pairs) {
  if (transforms.empty()) return;
  const std::vector<Edge> edges = boundary_edges(whole, facets);
  DisjointSets listed(whole.owned_nodes);
  for (const NodePair& pair : pairs) listed.join(pair.image, pair.master);

  Index link = 0;  // Those of the file count upwards.
  for (const Transform& transform : transforms) {
    const std::vector<Index> originals = find_originals(whole.points, transform);
    const auto is_listed = [&](Index node) {
      return originals[node] >= 0 && listed.lowest(node) == listed.lowest(originals[node]);
    };
    DisjointSets patches(whole.owned_nodes);
    for (const auto& [a, b] : edges) {
      if (!is_listed(a) && !is_listed(b)) patches.join(a, b);
    }
    std::vector<bool> has_rim(whole.owned_nodes);
    std::vector<bool> has_stray(whole.owned_nodes);
    for (const auto& [a, b] : edges) {
      if (is_listed(b)) has_rim[patches.lowest(a)] = true;
      if (originals[a] < 0) has_stray[patches.lowest(a)] = true;
    }
    --link;
    for (Index node = 0; node < whole.owned_nodes; ++node) {
      const Index patch = patches.lowest(node);
      if (is_listed(node) || (has_rim[patch] && !has_stray[patch])) {
        pairs.push_back({node, originals[node], link});
      }
    }
  }
}

}  // namespace tutti::mesh
