#include "api/matrices.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "ensemble/loops.hpp"

namespace tutti::api {
namespace {

using ensemble::lane_count;
using ensemble::Lanes;
using ensemble::Pattern;
using Matrix = ensemble::EnsembleMatrix<double>;

/// The entry of `pattern` for each position, or -1.
std::vector<Index> entries_at(const std::vector<Position>& positions, const Pattern& pattern) {
  std::vector<Index> entries;
  entries.reserve(positions.size());
  for (const Position at : positions) entries.push_back(pattern.find(at.row, at.column));
  return entries;
}

/// Fills the entries of the transpose whose mirror images lie on other ranks.
void transpose_border(const Matrix& matrix, const parallel::NodeMap& nodes,
                      const Numbering& numbering, Matrix& transposed) {
  const parallel::Communicator& ranks = nodes.grid().space;
  const Pattern& pattern = *matrix.pattern;
  const Index blocks = matrix.values.blocks();
  const std::vector<int> owners = nodes.owners(nodes.ids().subspan(nodes.owned()));
  std::vector<std::vector<std::array<GlobalIndex, 2>>> positions(ranks.size());
  std::vector<std::vector<Lanes<double>>> values(ranks.size());
  for (const Index i : pattern.border_rows) {
    for (Index e = pattern.starts[i]; e < pattern.starts[i + 1]; ++e) {
      const Index k = pattern.columns[e];
      if (k < nodes.owned()) continue;
      const int owner = owners[k - nodes.owned()];
      positions[owner].push_back({nodes.ids()[k], nodes.ids()[i]});
      for (Index b = 0; b < blocks; ++b) values[owner].push_back(matrix.values[b][e]);
    }
  }
  positions = ranks.exchange(positions);
  values = ranks.exchange(values);
  for (int rank = 0; rank < ranks.size(); ++rank) {
    const Lanes<double>* value = values[rank].data();
    for (const auto& [row, column] : positions[rank]) {
      const Index e = pattern.find(numbering.find(row), numbering.find(column));
      for (Index b = 0; b < blocks; ++b) transposed.values[b][e] = *value++;
    }
  }
}

Matrix transpose(const Matrix& matrix, const parallel::NodeMap& nodes, const Numbering& numbering) {
  const Pattern& pattern = *matrix.pattern;
  Matrix transposed{matrix.pattern, {matrix.values.blocks(), pattern.entries()}};
  ensemble::for_each_row(matrix.values.blocks(), pattern.rows(), [&](Index b, Index i) {
    for (Index e = pattern.starts[i]; e < pattern.starts[i + 1]; ++e) {
      const Index k = pattern.columns[e];
      if (k < pattern.rows()) transposed.values[b][e] = matrix.values[b][pattern.find(k, i)];
    }
  });
  transpose_border(matrix, nodes, numbering, transposed);
  return transposed;
}

bool equal_to_rounding(const Matrix& a, const Matrix& b) {
  constexpr double rounding = 4e-16;
  const Pattern& pattern = *a.pattern;
  for (Index block = 0; block < a.values.blocks(); ++block) {
    for (Index i = 0; i < pattern.rows(); ++i) {
      const Lanes<double>& diagonal = a.diagonal(block, i);
      for (Index e = pattern.starts[i]; e < pattern.starts[i + 1]; ++e) {
        const Lanes<double> gap = a.values[block][e] - b.values[block][e];
        for (Index lane = 0; lane < lane_count; ++lane) {
          if (std::abs(gap[lane]) > rounding * std::abs(diagonal[lane])) return false;
        }
      }
    }
  }
  return true;
}

Matrix in_symmetric_storage(const Matrix& matrix) {
  const auto pattern = std::make_shared<const Pattern>(
      matrix.pattern->starts, matrix.pattern->columns, Pattern::Storage::symmetric);
  Matrix result{pattern, {matrix.values.blocks(), pattern->slot_count}};
  ensemble::for_each_row(matrix.values.blocks(), pattern->rows(), [&](Index b, Index i) {
    for (Index e = pattern->starts[i]; e < pattern->starts[i + 1]; ++e) {
      if (pattern->stores(i, e)) result.values[b][pattern->slots[e]] = matrix.values[b][e];
    }
  });
  return result;
}

}  // namespace

ensemble::SharedMatrix shared_matrix(const PlacedEntries& entries, PatternPointer pattern) {
  const std::vector<Index> to = entries_at(entries.runs.front().positions, *pattern);
  std::vector<double> values(pattern->entries());
  for (Index k = 0; k < count(to); ++k) {
    if (to[k] >= 0) values[to[k]] += entries.matrices.front().values[k];
  }
  return {std::move(pattern), std::move(values)};
}

Matrix ensemble_matrix(const PlacedEntries& entries, PatternPointer pattern, Index samples) {
  const Index blocks = ensemble::blocks_for(samples);
  ensemble::Field<double> values(blocks, pattern->entries());
  const Index last = count(entries.matrices) - 1;
  for (const PlacedEntries::Run& run : entries.runs) {
    const std::vector<Index> to = entries_at(run.positions, *pattern);
    // The last matrix also fills the lanes after its own.
    const Index end = run.end > last ? blocks * lane_count : run.end;
    ensemble::for_each_task(blocks, GlobalIndex{blocks} * count(to), [&](GlobalIndex task) {
      const auto b = static_cast<Index>(task);
      const Index first = std::max(run.begin, b * lane_count);
      const Index stop = std::min(end, (b + 1) * lane_count);
      for (Index k = 0; first < stop && k < count(to); ++k) {
        for (Index j = first; to[k] >= 0 && j < stop; ++j) {
          values.at(to[k], j) += entries.matrices[std::min(j, last)].values[k];
        }
      }
    });
  }
  return {std::move(pattern), std::move(values)};
}

multigrid::Stiffness<double> to_stiffness(Matrix matrix, const parallel::NodeMap& nodes,
                                          const Numbering& numbering) {
  Matrix transposed = transpose(matrix, nodes, numbering);
  if (nodes.grid().all.any(!equal_to_rounding(matrix, transposed))) {
    return {std::move(matrix), std::move(transposed)};
  }
  transposed = {};
  return {in_symmetric_storage(matrix), {}};
}

}  // namespace tutti::api
