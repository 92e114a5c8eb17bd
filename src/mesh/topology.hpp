#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <numeric>
#include <span>
#include <vector>

#include "mesh/local_mesh.hpp"
#include "parallel/buckets.hpp"

namespace tutti::mesh {

constexpr Index no_node = std::numeric_limits<Index>::max();

/// The nodes of a simplex in rising order, padded with `no_node`. A sorting network has no branches
/// to mispredict.
inline std::array<Index, 4> sorted_nodes(std::span<const Index> simplex) {
  const auto node = [&](int k) { return k < count(simplex) ? simplex[k] : no_node; };
  std::array<Index, 4> nodes{node(0), node(1), node(2), node(3)};
  const auto order = [&](int a, int b) {
    const Index lower = std::min(nodes[a], nodes[b]);
    nodes[b] = std::max(nodes[a], nodes[b]);
    nodes[a] = lower;
  };
  order(0, 1);
  order(2, 3);
  order(0, 2);
  order(1, 3);
  order(1, 2);
  return nodes;
}

/// The indices of the simplices, by their lowest node.
Buckets<Index> by_lowest_node(const Simplices& simplices, Index nodes);

/// The distinct nodes, edges or triangles of some cells, numbered in the order of their lowest
/// node.
class Subsimplices {
 public:
  Subsimplices(const Simplices& cells, Index nodes, int corners);

  Index size() const { return count(uses_); }
  /// Those whose lowest node is `node` are numbered from `first(node)` up to `first(node + 1)`.
  Index first(Index node) const { return others_.starts[node]; }
  /// The nodes of a subsimplex after its lowest, padded with `no_node`.
  std::array<Index, 2> other_nodes(Index subsimplex) const;
  /// Calls `visit(subsimplex, nodes)` for each, with its nodes as `sorted_nodes` gives them.
  template <class Visit>
  void for_each(Visit visit) const {
    for (Index node = 0; node + 1 < count(others_.starts); ++node) {
      for (Index k = first(node); k < first(node + 1); ++k) {
        visit(k, std::array{node, other_nodes(k)[0], other_nodes(k)[1], no_node});
      }
    }
  }
  /// How many cells hold it, or 255 if more do.
  int uses(Index subsimplex) const { return uses_[subsimplex]; }
  /// Counts the cell across a periodic side too.
  void add_use(Index subsimplex) { ++uses_[subsimplex]; }
  /// The number of the subsimplex with these nodes in any order, or -1 if there is none.
  Index find(std::span<const Index> nodes) const;

 private:
  Buckets<std::uint64_t> others_;
  std::vector<std::uint8_t> uses_;
};

/// Sets of indices that can be joined. Each goes by its lowest member.
class DisjointSets {
 public:
  explicit DisjointSets(Index size) : links_(size) { std::iota(links_.begin(), links_.end(), 0); }

  Index lowest(Index member) {
    while (links_[member] != member) member = links_[member] = links_[links_[member]];
    return member;
  }
  std::vector<Index> lowest_of_each() {
    for (Index& link : links_) link = links_[link];
    return links_;
  }
  void join(Index a, Index b) {
    a = lowest(a);
    b = lowest(b);
    links_[std::max(a, b)] = std::min(a, b);
  }

 private:
  std::vector<Index> links_;  ///< A forest in which each points to a lower one, or to itself.
};

/// Sets `node_pieces` and `pieces`. Cells are in the same piece if they share a node, or have two
/// that are in one of the sets.
void find_pieces(LocalMesh& whole, DisjointSets sets);

}  // namespace tutti::mesh
