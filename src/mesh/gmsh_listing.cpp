#include "mesh/gmsh_listing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "mesh/geometry.hpp"
#include "mesh/position.hpp"
#include "tutti/errors.hpp"

namespace tutti::mesh {
namespace {

/// Keeps the lists of all corners, edges and faces within the range of an Index.
constexpr Index most_items = 100'000'000;
/// Keeps products of six lengths finite.
constexpr double largest_coordinate = 1e50;

/// Gmsh's codes for the elements of one shape up to the fifth order, each with its number of nodes.
struct Family {
  int dimension;
  int corners;
  std::array<std::array<int, 2>, 9> members;
};

// clang-format off
constexpr std::array<Family, 8> families{{
    {3, 4, {{{4, 4}, {11, 10}, {29, 20}, {30, 35}, {31, 56}, {137, 16}, {32, 22}, {33, 28}}}},
    {2, 3, {{{2, 3}, {9, 6}, {21, 10}, {23, 15}, {25, 21}, {20, 9}, {22, 12}, {24, 15}}}},
    {1, 2, {{{1, 2}, {8, 3}, {26, 4}, {27, 5}, {28, 6}}}},
    {0, 1, {{{15, 1}}}},
    {2, 4, {{{3, 4}, {10, 9}, {36, 16}, {37, 25}, {38, 36}, {16, 8}, {39, 12}, {40, 16}, {41, 20}}}},
    {3, 8, {{{5, 8}, {12, 27}, {92, 64}, {93, 125}, {94, 216},
             {17, 20}, {99, 32}, {100, 44}, {101, 56}}}},
    {3, 6, {{{6, 6}, {13, 18}, {90, 40}, {91, 75}, {106, 126},
             {18, 15}, {111, 24}, {112, 33}, {113, 42}}}},
    {3, 5, {{{7, 5}, {14, 14}, {118, 30}, {119, 55}, {120, 91},
             {19, 13}, {125, 21}, {126, 29}, {127, 37}}}}}};
// clang-format on

}  // namespace

void GmshListing::read_names() {
  for (auto left = in_.checked_count(in_.text<GlobalIndex>(), 1, "names"); left > 0; --left) {
    const int dimension = in_.text<int>();
    const int number = in_.text<int>();
    if (dimension < 0 || dimension > 3) in_.fail("the dimension of a group must be from 0 to 3");
    listing_.names[{dimension, number}] = unquoted(in_.rest_of_line());
  }
}

void GmshListing::read_node_tag() {
  const GlobalIndex tag = in_.size();
  const Index earlier = nodes_.size();
  if (earlier == most_items) in_.fail(fmt::format("the limit is {} nodes", most_items));
  if (nodes_.insert(tag) < earlier) in_.fail(fmt::format("node {} is defined twice", tag));
  if (nodes_in_order_ == earlier && tag == earlier + 1) ++nodes_in_order_;
}

void GmshListing::read_point(int parameters) {
  for (double& coordinate : listing_.points.emplace_back()) {
    coordinate = in_.real();
    if (std::isnan(coordinate) || std::abs(coordinate) > largest_coordinate) {
      in_.fail(fmt::format("a coordinate is {}; it must be finite and at most {:g} in size",
                           coordinate, largest_coordinate));
    }
  }
  for (int k = 0; k < parameters; ++k) in_.real();
}

ElementType GmshListing::element_type(int code) const {
  for (const Family& family : families) {
    for (const auto& [known, nodes] : family.members) {
      if (known == code && nodes > 0) return {family.dimension, family.corners, nodes};
    }
  }
  in_.fail(fmt::format("element type {} is not supported; mesh at an order from 1 to 5", code));
}

Index GmshListing::read_node(GlobalIndex element) {
  const GlobalIndex tag = in_.size();
  if (tag > 0 && tag <= nodes_in_order_) return static_cast<Index>(tag - 1);
  const Index node = nodes_.find(tag);
  if (node < 0) {
    in_.fail(fmt::format("element {} uses node {}, which $Nodes does not define", element, tag));
  }
  return node;
}

void GmshListing::read_element_nodes(GlobalIndex element, const ElementType& type, Index label) {
  Polytopes& elements = elements_[type.dimension];
  if (elements.nodes.size() >= std::size_t{most_items} * (type.dimension + 1)) {
    in_.fail(fmt::format("the limit is {} cells", most_items));
  }
  origins_[type.dimension].push_back({element, in_.start()});
  elements.labels.push_back(label);
  elements.corners.push_back(static_cast<std::uint8_t>(type.corners));
  for (int k = 0; k < type.nodes; ++k) {
    const Index node = read_node(element);
    if (k < type.corners) elements.nodes.push_back(node);
  }
  in_.end_record();
  if (type.nodes > type.corners && listing_.notices.empty()) {
    listing_.notices.emplace_back(
        "cells of second or higher order are read by their corners, so their sides are straight");
  }
}

Index GmshListing::label(int dimension, int key) {
  const Index label = labels_.insert(GlobalIndex{4} * key + dimension);
  listing_.labels.resize(labels_.size());
  return label;
}

void GmshListing::add_group(Index label, int number) {
  if (number == std::numeric_limits<int>::min()) in_.fail("the number of a group is out of range");
  std::vector<int>& groups = listing_.labels[label];
  if (number != 0 && (groups.empty() || groups.back() != std::abs(number))) {
    groups.push_back(std::abs(number));
  }
}

void GmshListing::require_whole(int dimension) const {
  if (partitions_[dimension].size() != 1) return;
  const int partition = *partitions_[dimension].begin();
  // A piece keeps the tags that its nodes had in the whole.
  const bool lacks_nodes =
      *std::max_element(nodes_.ids().begin(), nodes_.ids().end()) > nodes_.size();
  if (announced_partitions_ > 0 ? announced_partitions_ > 1 : partition > 1 || lacks_nodes) {
    throw InputError(fmt::format(
        "the file holds only partition {} of a split mesh, and so only a piece of the domain. Save "
        "the whole mesh in one file, without -part_split: Tutti partitions it itself",
        partition));
  }
}

void GmshListing::require_sized_cells(int dimension) const {
  const Simplices& cells = listing_.elements[dimension];
  if (cells.size() > most_items) throw InputError(fmt::format("the limit is {} cells", most_items));
  for (Index cell = 0; cell < cells.size(); ++cell) {
    const Simplex simplex(listing_.points, cells[cell]);
    if (!simplex.has_zero_size()) continue;
    const Index element = listing_.cell_elements[cell];
    const Origin& origin = origins_[dimension][element];
    const bool is_split = elements_[dimension].corners[element] > cells.corners;
    throw InputError(fmt::format(
        "{}: element {} {} a cell of zero size, at {}", in_.place(origin.position), origin.element,
        is_split ? "is so distorted that splitting it gives" : "is", position(simplex.centroid())));
  }
}

Listing GmshListing::finish() && {
  int dimension = 3;
  while (dimension > 0 && origins_[dimension].empty()) --dimension;
  if (dimension == 0) {
    throw InputError(
        "the file has no lines, triangles or tetrahedra: it is truncated, or was saved before "
        "meshing, or the domain is in no physical group");
  }
  require_whole(dimension);
  extras.add_pairs(nodes_, listing_);
  split_into_simplices(elements_, dimension, listing_);
  require_sized_cells(dimension);
  extras.add_views(
      nodes_, [&](Index element) { return origins_[dimension][element].element; }, listing_);
  return std::move(listing_);
}

}  // namespace tutti::mesh
