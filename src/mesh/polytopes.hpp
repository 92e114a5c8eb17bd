#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "mesh/listing.hpp"

namespace tutti::mesh {

/// Elements of one dimension and any shape, which their number of corners tells.
struct Polytopes {
  std::vector<std::uint8_t> corners;
  std::vector<Index> nodes;  ///< In Gmsh's order.
  std::vector<Index> labels;
};

/// Sets the `elements` and `cell_elements` of a listing that has its points and pairs. The
/// simplices take the place of their element, need no new node, and conform, across periodic sides
/// too.
void split_into_simplices(const std::array<Polytopes, 4>& elements, int dimension,
                          Listing& listing);

}  // namespace tutti::mesh
