#pragma once

#include <array>
#include <vector>

#include "mesh/build.hpp"
#include "mesh/spot.hpp"
#include "parallel/numbering.hpp"

namespace tutti::mesh {

/// Gathers the nodes and simplices of a refined part in any order, and then arranges them.
class PartCollector {
 public:
  struct Birth {
    int level;
    std::array<GlobalIndex, 2> parents;  ///< Unless the level is 0. Never images.
  };

  PartCollector(int dimension, int levels, Tracing tracing);

  /// The caller adds the simplices here, by the indices that `add_node` and `add_image` return.
  LocalMesh mesh;

  /// The index of a node or image that was added, or -1.
  Index find(GlobalIndex id) const { return spots_.find(id); }
  Index add_node(const Spot& spot, Index piece, const Birth& birth, bool is_ours);
  /// The master becomes a ghost, unless it is added as a node before or after.
  Index add_image(const Spot& spot, Index piece, const Spot& master);

  LocalMesh finish() &&;

 private:
  Index add(const Spot& spot, Index piece, const Birth& birth);
  void add_ancestry(const Birth& birth);
  void join_images();

  int levels_;
  Tracing tracing_;
  Numbering spots_;
  std::vector<Birth> births_;
  std::vector<Index> owned_;
  std::vector<Index> ghosts_;
  std::vector<Index> images_;
  std::vector<Spot> masters_;  ///< For each image.
};

}  // namespace tutti::mesh
