#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "mesh/listing.hpp"
#include "mesh/topology.hpp"

namespace tutti::mesh {

/// A node, edge or triangle on a periodic side, and the one that it repeats, which repeats no
/// other. Their corners correspond, and are padded with `no_node`.
struct Repeat {
  std::array<Index, 4> image;  ///< In rising order.
  std::array<Index, 4> master;

  int corners() const {
    return 4 - static_cast<int>(std::count(image.begin(), image.end(), no_node));
  }
};

/// Finds the boundary facets that the pairs map onto each other, and counts a second use of each.
/// Throws InputError if some pair is not explained by such facets.
std::vector<Repeat> join_sides(const LocalMesh& whole, const std::vector<NodePair>& pairs,
                               Subsimplices& facets);

}  // namespace tutti::mesh
