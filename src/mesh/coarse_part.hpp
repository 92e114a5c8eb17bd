#pragma once

#include <array>
#include <vector>

#include "mesh/fine_numbering.hpp"

namespace tutti::mesh {

/// What a rank needs of an unrefined mesh to make its part of the refined one, in plain arrays.
struct CoarsePart {
  struct Node {
    Point point;
    Index id;
    Index piece;
  };
  struct Element {
    std::array<Index, 4> nodes;
    Index tag;
    Index detail;  ///< The id of a cell, or whether a facet is interior.
  };
  /// A node of the mesh that was partitioned, which may be a refinement of the coarse one. It
  /// passes its owner on to the finer nodes inside each entity of which it is the first corner.
  /// Periodic images go by the claim of their master, so they have the same owner.
  struct Claim {
    GlobalIndex node_id;
    Index precedence;  ///< The lowest comes first.
    Index is_ours;
  };
  /// A `Repeat` by the ids of its corners.
  struct Twin {
    std::array<Index, 4> image;  ///< In rising order.
    std::array<Index, 4> master;
    Index entity;                 ///< The master's number.
    std::array<Point, 3> points;  ///< The master's corners.
  };

  std::vector<Node> nodes;
  std::vector<Element> cells;
  std::vector<Element> facets;
  /// For each element, what `FineNumbering::id` takes. Empty if there is no refinement.
  std::vector<Index> cell_entities;
  std::vector<Index> facet_entities;
  /// For at least the corners of each cell that has a corner of ours.
  std::vector<Claim> claims;
  /// For the entities of the cells that are periodic images, in the order of `image`.
  std::vector<Twin> twins;
};

/// The first refinement with enough nodes for an even partition, or else the last.
int partition_level(const EntityCounts& entities, int refine, int parts);

/// Parts that will own about as many nodes each, once they are refined.
std::vector<CoarsePart> split(const WholeMesh& whole, int refine, int parts);

}  // namespace tutti::mesh
