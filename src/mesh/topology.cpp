#include "mesh/topology.hpp"

#include <algorithm>
#include <bit>

namespace tutti::mesh {
namespace {

std::uint64_t packed(Index second, Index third) {
  return static_cast<std::uint64_t>(second) << 32 | static_cast<std::uint32_t>(third);
}

/// Calls `put(lowest node, packed others)` for each subsimplex of each cell.
template <class Put>
void put_subsimplices(const Simplices& cells, int corners, Put put) {
  constexpr int padding = 4;
  std::vector<std::array<int, 3>> subsets;
  for (unsigned set = 0; set < 1U << cells.corners; ++set) {
    if (std::popcount(set) != corners) continue;
    std::array<int, 3>& subset = subsets.emplace_back();
    subset.fill(padding);
    for (unsigned left = set, k = 0; left != 0; left &= left - 1)
      subset[k++] = std::countr_zero(left);
  }
  for (Index cell = 0; cell < cells.size(); ++cell) {
    const std::array<Index, 4> sorted = sorted_nodes(cells[cell]);
    const std::array<Index, padding + 1> nodes{sorted[0], sorted[1], sorted[2], sorted[3], no_node};
    for (const auto& [a, b, c] : subsets) put(nodes[a], packed(nodes[b], nodes[c]));
  }
}

}  // namespace

Buckets<Index> by_lowest_node(const Simplices& simplices, Index nodes) {
  return {nodes, [&](auto put) {
            for (Index k = 0; k < simplices.size(); ++k) put(sorted_nodes(simplices[k])[0], k);
          }};
}

Subsimplices::Subsimplices(const Simplices& cells, Index nodes, int corners)
    : others_(nodes, [&](auto put) { put_subsimplices(cells, corners, put); }) {
  for (Index node = 0; node < nodes; ++node) {
    const std::span<std::uint64_t> keys = others_[node];
    std::sort(keys.begin(), keys.end());
    others_.starts[node] = size();
    for (auto run = keys.begin(); run != keys.end();) {
      const auto next = std::find_if(run, keys.end(), [&](auto key) { return key != *run; });
      others_.items[size()] = *run;
      uses_.push_back(static_cast<std::uint8_t>(std::min<std::ptrdiff_t>(next - run, 255)));
      run = next;
    }
  }
  others_.starts[nodes] = size();
  others_.items.resize(size());
}

std::array<Index, 2> Subsimplices::other_nodes(Index subsimplex) const {
  const std::uint64_t key = others_.items[subsimplex];
  return {static_cast<Index>(key >> 32), static_cast<Index>(key & 0xFFFFFFFF)};
}

Index Subsimplices::find(std::span<const Index> nodes) const {
  const std::array<Index, 4> sorted = sorted_nodes(nodes);
  const std::span<const std::uint64_t> keys = others_[sorted[0]];
  const std::uint64_t key = packed(sorted[1], sorted[2]);
  const auto found = std::lower_bound(keys.begin(), keys.end(), key);
  if (found == keys.end() || *found != key) return -1;
  return first(sorted[0]) + static_cast<Index>(found - keys.begin());
}

void find_pieces(LocalMesh& whole, DisjointSets sets) {
  for (Index cell = 0; cell < whole.cells.size(); ++cell) {
    for (const Index node : whole.cells[cell].subspan(1)) sets.join(whole.cells[cell][0], node);
  }
  whole.pieces = 0;
  whole.node_pieces.resize(whole.points.size());
  for (Index node = 0; node < count(whole.points); ++node) {
    const Index lowest = sets.lowest(node);
    whole.node_pieces[node] = lowest == node ? whole.pieces++ : whole.node_pieces[lowest];
  }
}

}  // namespace tutti::mesh
