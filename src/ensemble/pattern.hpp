#pragma once

#include <vector>

#include "ensemble/links.hpp"

namespace tutti::ensemble {

/// The nonzeros of a matrix in compressed rows, shared by all samples. Rows are the owned nodes,
/// columns are local nodes (ghosts too), and each row begins with its diagonal.
struct Pattern {
  enum class Storage {
    general,    ///< A value for each entry.
    symmetric,  ///< Entries (i, k) and (k, i) share a value where both are present.
  };

  Pattern() = default;
  /// Throws InputError if there are too many values for an Offset.
  Pattern(std::vector<Index> row_starts, std::vector<Index> entry_columns, Storage storage);

  Index rows() const { return count(starts) - 1; }
  Index entries() const { return count(columns); }
  /// Whether a row holds only its diagonal, as that of a fixed node does.
  bool is_isolated(Index row) const { return starts[row + 1] - starts[row] == 1; }
  /// The entry at (row, column), or -1.
  Index find(Index row, Index column) const {
    for (Index e = starts[row]; e < starts[row + 1]; ++e) {
      if (columns[e] == column) return e;
    }
    return -1;
  }
  /// Whether `row` is the first to use the value of its entry. Its diagonal always is, and the
  /// slots that a row is first to use follow the diagonal's.
  bool stores(Index row, Index entry) const { return slots[entry] >= slots[starts[row]]; }

  std::vector<Index> starts{0};
  std::vector<Index> columns;
  std::vector<Index> slots;  ///< Where an EnsembleMatrix keeps each entry's value.
  Index slot_count = 0;
  std::vector<Index> border_rows;  ///< The rows that read a ghost, ascending.
  /// The columns and slots again. `lookahead` more follow, so that loops can prefetch unchecked.
  std::vector<Link> links;
  static constexpr Index lookahead = 48;
};

}  // namespace tutti::ensemble
