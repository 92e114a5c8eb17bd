#pragma once

#include <span>
#include <vector>

#include "ensemble/pattern.hpp"

namespace tutti::multigrid {

/// The order and the structure of a sparse factorisation, which serve every matrix on a
/// pattern. An entry whose mirror image is absent, as in the column of a fixed node, is left out.
struct FactorPlan {
  /// Nodes that are eliminated together, and the others that this couples: a dense matrix.
  struct Front {
    Index pivots = 0;
    Index size = 0;
    Index children = 0;           ///< The latest fronts whose remainders have not yet been taken.
    std::size_t first_node = 0;   ///< In `nodes`, pivots first.
    std::size_t first_entry = 0;  ///< In the factor, which holds the pivots' columns in turn.
  };

  /// Orders the nodes by nested dissection. The pattern holds all rows, and no ghosts.
  explicit FactorPlan(const ensemble::Pattern& pattern);

  std::span<const Index> nodes_of(const Front& front) const {
    return std::span(nodes).subspan(front.first_node, front.size);
  }

  Index rows;
  std::vector<Front> fronts;  ///< Children come before their parent.
  std::vector<Index> nodes;
  std::size_t entries = 0;  ///< Of the factor.
  double products = 0;      ///< To compute it.
  Index largest_front = 0;
  std::size_t most_waiting = 0;  ///< Entries of the remainders that are held at once.
};

}  // namespace tutti::multigrid
