#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include "parallel/index.hpp"

namespace tutti::mesh {

using Point = std::array<double, 3>;

/// A named or numbered set of cells or facets.
struct Group {
  int dimension = 0;
  int number = 0;
  std::string name;                ///< Empty if it has none.
  GlobalIndex size = 0;            ///< Its cells or facets, over all ranks.
  std::vector<Point> points = {};  ///< All of them, if they are points and not facets.
};

/// Simplices of one dimension.
struct Simplices {
  int corners = 0;
  std::vector<Index> nodes;  ///< `corners` local nodes each, in either orientation.
  std::vector<Index> tags;   ///< For each, an index into `LocalMesh::tag_groups`.
  /// As `nodes`, but with the images of periodic nodes where those lie. Empty if there are none.
  std::vector<Index> image_nodes;

  Index size() const { return count(tags); }
  std::span<const Index> operator[](Index simplex) const {
    return std::span(nodes).subspan(std::size_t{1} * simplex * corners, corners);
  }
  /// Its corners as indices into `LocalMesh::points`: what its shape is taken from.
  std::span<const Index> places(Index simplex) const {
    return std::span(image_nodes.empty() ? nodes : image_nodes)
        .subspan(std::size_t{1} * simplex * corners, corners);
  }
};

/// How the owned nodes interpolate from coarser meshes, whose nodes are subsets of this mesh's.
struct Ancestry {
  int coarsenings = 0;  ///< The same on all ranks.
  /// For each owned node, how many coarsenings it survives.
  std::vector<int> depth;
  /// For each owned node, the ids and weights of the nodes that it interpolates from, on the first
  /// mesh that lacks it. Nodes of the coarsest mesh have none.
  std::vector<Index> starts{0};
  std::vector<GlobalIndex> parents;
  std::vector<double> weights;
};

/// A second place of a node, on the opposite side of a periodic mesh. It has an id, and a row in
/// the results, but no unknown.
struct Image {
  GlobalIndex id = 0;
  Index node = 0;
};

/// Interpolates linearly from the nodes of the unrefined mesh, by their ids. Spare entries repeat
/// the first node, with no weight.
struct Blend {
  std::array<GlobalIndex, 4> nodes{};
  std::array<double, 4> weights{};
};

/// Where a part lies in the unrefined mesh.
struct Origins {
  std::vector<Blend> points;       ///< For each of `LocalMesh::points`.
  std::vector<GlobalIndex> cells;  ///< For each cell, the id of the unrefined cell that holds it.
  /// Likewise, but the cells that one element of a file was split into count as one.
  std::vector<GlobalIndex> elements;
};

/// One space rank's part of a mesh: the nodes that it owns, every cell and facet that touches one
/// of them, and the other nodes of those as ghosts. A rank may own nothing.
struct LocalMesh {
  int dimension = 0;
  GlobalIndex total_nodes = 0;
  GlobalIndex total_cells = 0;
  bool is_axisymmetric = false;  ///< Whether it is a section of a body of revolution about x = 0.

  /// Owned nodes come first, along a space-filling curve; the ghosts follow.
  Index owned_nodes = 0;
  std::vector<Point> points;  ///< Of the nodes, and then of the images.
  /// Ids number all nodes and images from 0 to `total_nodes`, whatever the ranks.
  std::vector<GlobalIndex> node_ids;
  std::vector<Image> images;

  Simplices cells;
  std::vector<GlobalIndex> cell_ids;  ///< Likewise, from 0 to `total_cells`.
  /// The facets on the boundary, and the interior or periodic ones that belong to a group.
  Simplices facets;
  std::vector<bool> facet_is_interior;

  std::vector<Group> groups;                 ///< The same on all ranks.
  std::vector<std::vector<int>> tag_groups;  ///< For each tag, indices into `groups`.

  /// The connected piece of the mesh that each node lies in, from 0 to `pieces`.
  std::vector<Index> node_pieces;
  Index pieces = 1;

  Ancestry ancestry;
  Origins origins;  ///< Empty unless they were asked for.

  // A place is an index into `points`.
  Index node_at(Index place) const {
    return place < count(node_ids) ? place : images[place - count(node_ids)].node;
  }
  GlobalIndex id_at(Index place) const {
    return place < count(node_ids) ? node_ids[place] : images[place - count(node_ids)].id;
  }
  /// Of the owned nodes and all their images.
  std::vector<Index> owned_places() const {
    std::vector<Index> places;
    for (Index place = 0; place < count(points); ++place) {
      if (node_at(place) < owned_nodes) places.push_back(place);
    }
    return places;
  }

  /// Of the ranks that hold a cell or facet, exactly one owns it.
  bool owns(std::span<const Index> simplex) const { return simplex[0] < owned_nodes; }
};

}  // namespace tutti::mesh
