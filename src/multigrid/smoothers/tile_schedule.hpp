#pragma once

#include <span>
#include <vector>

#include "multigrid/levels/hierarchy.hpp"
#include "parallel/buckets.hpp"

namespace tutti::multigrid {

/// An order in which several passes ("stages") over a level run while each tile of nodes is in
/// cache. Stage 0 reads no neighbour. A node reaches a later stage only when all its neighbours
/// have had the one before, so a tile's stages lag behind each other by a layer of nodes.
///
///   tile 0             stage 0 of the seam: the nodes next to a ghost or to another part
///   tiles of a part    consecutive nodes; different parts can run at once
///   late tile s ≥ 1    what had to wait for the seam, and for the ghosts to have had stage s - 1
class TileSchedule {
 public:
  TileSchedule(const Level& level, int stages, int parts);

  int parts() const { return parts_; }
  Interval tiles_of(int part) const {
    const Interval share = even_share(regular_tiles_, part, parts_);
    return {share.begin + 1, share.end + 1};
  }
  /// Where the nodes of a part's tile begin.
  static Index first_row(GlobalIndex tile);
  Index late_tile(int stage) const { return regular_tiles_ + stage; }

  std::span<const Index> rows(GlobalIndex tile, int stage) const {
    return stages_[stage][static_cast<Index>(tile)];
  }

 private:
  std::vector<bool> find_seam(const Level& level, const std::vector<Index>& home) const;

  int parts_;
  Index regular_tiles_;
  std::vector<Buckets<Index>> stages_;  ///< The rows of each tile.
};

}  // namespace tutti::multigrid
