#pragma once

#include <vector>

#include "multigrid/levels/prolongator.hpp"
#include "parallel/node_map.hpp"
#include "parallel/numbering.hpp"

namespace tutti::multigrid {

/// A rectangular matrix in compressed rows, with local columns.
struct SparseRows {
  std::vector<Index> starts{0};
  std::vector<Index> columns;
  std::vector<double> weights;
  std::vector<Index> origins;  ///< In a transpose, the entry that each one came from.

  Index rows() const { return count(starts) - 1; }
  /// The transpose of the first `kept_rows` rows.
  SparseRows transposed(Index kept_rows, Index column_count) const;
};

/// Extends the rows of the owned nodes by those of the ghosts. Collective over the space ranks.
void append_ghost_rows(const parallel::NodeMap& fine, SparseRows& rows, Numbering& coarse);

/// A prolongator in local indices, while the coarse level's ghosts are still being found.
struct Interpolation {
  /// Collective over the space ranks.
  Interpolation(const parallel::NodeMap& fine, const Prolongator& given);

  SparseRows rows;   ///< For the fine level's owned nodes and its ghosts.
  Numbering coarse;  ///< The owned coarse nodes, then the others.
  Index coarse_owned;
  /// The owners of the ghosts that the owned rows read, which are the first ghosts.
  std::vector<int> ghost_owners;
};

/// Hands the coarse nodes of `levels.front()`, and all of the later prolongators, to fewer ranks if
/// they are too little work for all, with `blocks` blocks of samples. Collective.
void gather_coarse_levels(const parallel::Communicator& space, Index blocks,
                          std::span<Prolongator> levels);

}  // namespace tutti::multigrid
