#pragma once

#include <vector>

#include "parallel/index.hpp"

namespace tutti::multigrid {

/// This rank's rows of an interpolation from a coarser level, shared by all samples. It has a row
/// for each fine node that the rank owns; a node that takes no correction has an empty one.
struct Prolongator {
  std::vector<Index> starts{0};
  /// Ids of coarse nodes. Those that no rank lists in `coarse_ids` are ignored.
  std::vector<GlobalIndex> columns;
  std::vector<double> weights;
  /// The coarse nodes that this rank owns, in the order of the next prolongator's rows.
  std::vector<GlobalIndex> coarse_ids;

  /// Groups must agree to the last bit, so the first one's serves all. Collective.
  template <class Communicator>
  void take_first_groups(const Communicator& groups) {
    groups.broadcast(starts);
    groups.broadcast(columns);
    groups.broadcast(weights);
    groups.broadcast(coarse_ids);
  }
};

}  // namespace tutti::multigrid
