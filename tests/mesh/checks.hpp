// What must hold for every distributed mesh, checked by brute force.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "mesh/build.hpp"
#include "mesh/geometry.hpp"
#include "support/input_error.hpp"

namespace tutti::mesh::checks {

using Ids = std::vector<GlobalIndex>;

inline parallel::Communicator world() { return parallel::Communicator(MPI_COMM_WORLD); }
inline parallel::Communicator alone() { return parallel::Communicator(MPI_COMM_SELF); }

inline Ids ids_of(const LocalMesh& mesh, std::span<const Index> nodes) {
  Ids ids;
  for (const Index node : nodes) ids.push_back(mesh.node_ids[node]);
  return ids;
}

inline Ids sorted(Ids ids) {
  std::sort(ids.begin(), ids.end());
  return ids;
}

inline Ids first_ids(GlobalIndex size) {
  Ids ids(size);
  std::iota(ids.begin(), ids.end(), 0);
  return ids;
}

inline std::vector<Index> nodes_by_id(const LocalMesh& whole) {
  std::vector<Index> nodes(whole.node_ids.size());
  for (Index node = 0; node < count(nodes); ++node) nodes.at(whole.node_ids[node]) = node;
  return nodes;
}

/// How many cells hold each set of `corners` nodes.
inline std::map<Ids, int> subsimplex_uses(const LocalMesh& whole, int corners) {
  std::map<Ids, int> uses;
  for (Index cell = 0; cell < whole.cells.size(); ++cell) {
    const Ids ids = sorted(ids_of(whole, whole.cells[cell]));
    for (unsigned mask = 1; mask < 1U << ids.size(); ++mask) {
      if (std::popcount(mask) != corners) continue;
      Ids subset;
      for (int k = 0; k < count(ids); ++k) {
        if ((mask >> k & 1) != 0) subset.push_back(ids[k]);
      }
      ++uses[subset];
    }
  }
  return uses;
}

/// The number and total measure of the cells or facets of a group; a point has measure 1.
inline std::pair<GlobalIndex, double> group_size(const LocalMesh& whole, int group) {
  const int dimension = whole.groups[group].dimension;
  const Simplices& simplices = dimension == whole.dimension ? whole.cells : whole.facets;
  std::pair<GlobalIndex, double> size;
  for (Index k = 0; k < simplices.size(); ++k) {
    const std::vector<int>& groups = whole.tag_groups[simplices.tags[k]];
    if (std::count(groups.begin(), groups.end(), group) == 0) continue;
    ++size.first;
    size.second += dimension == 0 ? 1 : Simplex(whole.points, simplices[k]).measure();
  }
  return size;
}

inline void expect_summary_holds(const MeshSummary& summary, const LocalMesh& whole) {
  EXPECT_EQ(sorted(whole.node_ids), first_ids(summary.nodes));
  EXPECT_EQ(sorted(whole.cell_ids), first_ids(summary.cells));
  EXPECT_EQ(count(subsimplex_uses(whole, 2)), summary.edges);
  EXPECT_EQ(std::count(whole.facet_is_interior.begin(), whole.facet_is_interior.end(), false),
            summary.boundary_facets);
  EXPECT_EQ(Box(whole.points).lower, summary.lower);
  EXPECT_EQ(Box(whole.points).upper, summary.upper);
  double measure = 0;
  for (Index cell = 0; cell < whole.cells.size(); ++cell) {
    measure += Simplex(whole.points, whole.cells[cell]).measure();
  }
  EXPECT_NEAR(measure, summary.measure, 1e-11 * measure);
  for (int group = 0; group < count(summary.groups); ++group) {
    if (summary.groups[group].dimension + 1 < summary.dimension) continue;
    EXPECT_EQ(group_size(whole, group).first, summary.groups[group].size);
  }
}

/// Two cells meet at each facet, except at those that are listed as the boundary.
inline void expect_conforming(const LocalMesh& whole) {
  std::map<Ids, int> uses = subsimplex_uses(whole, whole.dimension);
  for (Index facet = 0; facet < whole.facets.size(); ++facet) {
    const Ids ids = sorted(ids_of(whole, whole.facets[facet]));
    ASSERT_EQ(uses[ids], whole.facet_is_interior[facet] ? 2 : 1);
    uses.erase(ids);
  }
  for (const auto& facet : uses) ASSERT_EQ(facet.second, 2);
}

inline void expect_ancestry_interpolates_linearly(const LocalMesh& whole) {
  const Ancestry& ancestry = whole.ancestry;
  const std::vector<Index> nodes = nodes_by_id(whole);
  for (Index node = 0; node < whole.owned_nodes; ++node) {
    const bool is_coarsest = ancestry.depth[node] == ancestry.coarsenings;
    ASSERT_EQ(ancestry.starts[node] == ancestry.starts[node + 1], is_coarsest);
    if (is_coarsest) continue;
    Point point{};
    double sum = 0;
    for (Index k = ancestry.starts[node]; k < ancestry.starts[node + 1]; ++k) {
      const Index parent = nodes.at(ancestry.parents[k]);
      ASSERT_GT(ancestry.depth[parent], ancestry.depth[node]);
      ASSERT_GT(ancestry.weights[k], 0);
      add_multiple(point, ancestry.weights[k], whole.points[parent]);
      sum += ancestry.weights[k];
    }
    ASSERT_NEAR(sum, 1, 1e-14);
    ASSERT_LE(norm(difference(point, whole.points[node])), 1e-14 * norm(point));
  }
}

/// Everything about each cell and facet that touches one of `nodes`, in a form that compares.
inline std::multiset<Ids> simplices_around(const LocalMesh& mesh,
                                           const std::set<GlobalIndex>& nodes) {
  std::multiset<Ids> found;
  const auto add = [&](const Simplices& simplices, Index k, GlobalIndex detail) {
    Ids ids = ids_of(mesh, simplices[k]);
    if (std::none_of(ids.begin(), ids.end(), [&](auto id) { return nodes.contains(id); })) return;
    ids.insert(ids.end(), {simplices.tags[k], detail});
    found.insert(ids);
  };
  for (Index k = 0; k < mesh.cells.size(); ++k) add(mesh.cells, k, mesh.cell_ids[k]);
  for (Index k = 0; k < mesh.facets.size(); ++k) add(mesh.facets, k, mesh.facet_is_interior[k]);
  return found;
}

inline auto ancestry_of(const LocalMesh& mesh, Index node) {
  const Ancestry& ancestry = mesh.ancestry;
  std::map<GlobalIndex, double> parents;
  for (Index k = ancestry.starts[node]; k < ancestry.starts[node + 1]; ++k) {
    parents[ancestry.parents[k]] = ancestry.weights[k];
  }
  return std::pair(ancestry.depth[node], parents);
}

inline void expect_part_of(const LocalMesh& whole, const LocalMesh& part,
                           const parallel::Communicator& space) {
  const Ids owned(part.node_ids.begin(), part.node_ids.begin() + part.owned_nodes);
  EXPECT_EQ(sorted(space.all_gather(owned)), first_ids(whole.total_nodes));
  EXPECT_EQ(part.tag_groups, whole.tag_groups);
  EXPECT_EQ(part.cells.corners, whole.cells.corners);
  EXPECT_EQ(part.facets.corners, whole.facets.corners);

  const std::set<GlobalIndex> owned_set(owned.begin(), owned.end());
  const std::multiset<Ids> expected = simplices_around(whole, owned_set);
  EXPECT_TRUE(simplices_around(part, owned_set) == expected);
  EXPECT_EQ(part.cells.size() + part.facets.size(), count(expected));
  const std::set<Index> used(part.cells.nodes.begin(), part.cells.nodes.end());
  EXPECT_EQ(used.size(), part.points.size());

  const std::vector<Index> nodes = nodes_by_id(whole);
  for (Index node = 0; node < count(part.points); ++node) {
    const Index same = nodes.at(part.node_ids[node]);
    ASSERT_EQ(part.points[node], whole.points[same]);
    ASSERT_EQ(part.node_pieces[node], whole.node_pieces[same]);
    if (node >= part.owned_nodes) continue;
    ASSERT_EQ(ancestry_of(part, node), ancestry_of(whole, same));
  }
}

/// Runs all the checks above, and returns the whole mesh.
inline LocalMesh expect_sound(const MeshOptions& options) {
  const MeshSource source(options, world());
  LocalMesh whole = build_mesh(options, alone());
  if (world().rank() == 0) {
    expect_summary_holds(source.summary(), whole);
    expect_conforming(whole);
    expect_ancestry_interpolates_linearly(whole);
  }
  expect_part_of(whole, source.distribute(world()), world());
  return whole;
}

/// No rank owns much more than its share, or needs many ghosts.
inline void expect_balanced(const MeshOptions& options) {
  const LocalMesh part = build_mesh(options, world());
  const double share = static_cast<double>(part.total_nodes) / world().size();
  EXPECT_LT(part.owned_nodes, 1.04 * share);
  EXPECT_LT(count(part.points), 1.5 * share);
}

}  // namespace tutti::mesh::checks
