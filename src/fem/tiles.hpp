#pragma once

#include <optional>
#include <vector>

#include "fem/entity.hpp"
#include "parallel/thread_errors.hpp"

namespace tutti::fem {

/// Consecutive owned nodes, with the cells and facets that touch them, in the mesh's order. Nodes
/// follow a space-filling curve, so a tile is compact. A thread assembles whole rows of one tile at
/// a time: no two threads write one value, and no sum depends on their number.
struct Tile {
  Index begin = 0;
  Index end = 0;
  std::vector<Index> cells;
  std::vector<Index> facets;

  Index size() const { return end - begin; }
  bool holds(Index node) const { return begin <= node && node < end; }
  const std::vector<Index>& simplices(Entity entity) const {
    return entity == Entity::cell ? cells : facets;
  }
};

std::vector<Tile> make_tiles(const mesh::LocalMesh& mesh);

/// Calls `work(t, scratch)` for the index of each tile, on all threads, each with its own
/// `make_scratch()`. If any throws, so does this, with the error of the first such tile.
template <class MakeScratch, class Work>
void for_each_tile(const std::vector<Tile>& tiles, const MakeScratch& make_scratch,
                   const Work& work) {
  parallel::ThreadErrors errors;
#pragma omp parallel
  {
    std::optional<decltype(make_scratch())> scratch;
    // Neighbouring tiles write to the same pages, which one thread should touch first.
#pragma omp for schedule(static) nowait
    for (Index t = 0; t < count(tiles); ++t) {
      errors.guard(t, [&] {
        if (!scratch) scratch.emplace(make_scratch());
        work(t, *scratch);
      });
    }
  }
  errors.rethrow();
}

}  // namespace tutti::fem
