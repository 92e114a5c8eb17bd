#include "bench/peers/submatrix.hpp"

#include <algorithm>
#include <utility>

namespace tutti::bench {

Submatrix::Submatrix(const ensemble::Pattern& pattern, const Subset& rows, const Subset& columns,
                     const Vector& values) {
  std::vector<std::pair<Index, Index>> row;
  for (const Index i : rows.nodes) {
    row.clear();
    for (Index e = pattern.starts[i]; e < pattern.starts[i + 1]; ++e) {
      const Index column = columns.positions[pattern.columns[e]];
      if (column >= 0 && (values.empty() || values[e] != 0)) row.emplace_back(column, e);
    }
    std::sort(row.begin(), row.end());
    for (const auto& [column, entry] : row) {
      matrix.columns.push_back(column);
      matrix.values.push_back(values.empty() ? 1 : values[entry]);
      slots.push_back(pattern.slots[entry]);
    }
    matrix.starts.push_back(count(matrix.columns));
  }
}

Vector Submatrix::values_of(const ensemble::EnsembleMatrix<double>& a, Index sample) const {
  Vector values(slots.size());
  for (Index e = 0; e < count(slots); ++e) values[e] = a.values.at(slots[e], sample);
  return values;
}

SparseMatrix part_of(const ensemble::SharedMatrix& a, const Subset& rows, const Subset& columns) {
  return Submatrix(*a.pattern, rows, columns, a.values).matrix;
}

SparseMatrix selection(const Subset& rows, const Subset& columns) {
  SparseMatrix picks;
  for (const Index i : rows.nodes) {
    if (columns.positions[i] >= 0) picks.columns.push_back(columns.positions[i]);
    picks.starts.push_back(count(picks.columns));
  }
  picks.values.assign(picks.columns.size(), 1);
  return picks;
}

}  // namespace tutti::bench
