#pragma once

#include <span>
#include <vector>

#include "api/directory.hpp"
#include "parallel/numbering.hpp"
#include "tutti/saddle_point.hpp"

namespace tutti::api {

/// An entry of a matrix, in local nodes.
struct Position {
  Index row;
  Index column;
};

/// Where the entries of a caller's matrices lie.
struct PlacedEntries {
  /// Consecutive matrices with the same rows and columns.
  struct Run {
    Index begin;
    Index end;
    std::vector<Position> positions;  ///< For each entry; the column is -1 if all values are zero.
  };

  std::span<const CsrMatrix> matrices;
  std::vector<Run> runs;
};

/// A caller's blocks in local nodes, with each control at its node.
struct PlacedBlocks {
  /// `blocks` must pass `check_blocks`, and outlive this. Collective. Throws InputError on all
  /// ranks if an id is repeated or unknown.
  PlacedBlocks(const parallel::Communicator& ranks, const SaddlePointBlocks& blocks);

  Directory owners;
  Index owned;
  Numbering nodes;                   ///< The owned ones, then the ghosts found so far.
  std::vector<Index> control_nodes;  ///< For each of this rank's controls.
  PlacedEntries a, c, d, e, g;
};

}  // namespace tutti::api
