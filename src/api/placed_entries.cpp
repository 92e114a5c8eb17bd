#include "api/placed_entries.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "api/check_blocks.hpp"
#include "parallel/collective_errors.hpp"

namespace tutti::api {
namespace {

Index end_of_run(std::span<const CsrMatrix> matrices, Index begin) {
  const CsrMatrix& first = matrices[begin];
  const auto differs = [&](const CsrMatrix& next) {
    return !next.row_starts.empty() &&
           (next.row_starts != first.row_starts || next.columns != first.columns);
  };
  return static_cast<Index>(std::find_if(matrices.begin() + begin + 1, matrices.end(), differs) -
                            matrices.begin());
}

/// Stored zeros are left out, or they would hide a Dirichlet row.
std::vector<Position> positions_of(std::span<const CsrMatrix> run, std::span<const Index> rows,
                                   Numbering& columns) {
  const CsrMatrix& pattern = run.front();
  std::vector<Position> positions;
  positions.reserve(pattern.columns.size());
  for (Index i = 0; i < count(rows); ++i) {
    for (auto k = pattern.row_starts[i]; k < pattern.row_starts[i + 1]; ++k) {
      const bool used = std::any_of(run.begin(), run.end(),
                                    [k](const CsrMatrix& matrix) { return matrix.values[k] != 0; });
      positions.push_back({rows[i], used ? columns.insert(pattern.columns[k]) : -1});
    }
  }
  return positions;
}

/// `node_ids` gives the id of the node of each column.
PlacedEntries place(std::span<const CsrMatrix> matrices, std::span<const Index> rows,
                    const Directory& node_ids, const char* name, Numbering& nodes) {
  PlacedEntries placed{matrices, {}};
  Numbering columns;
  for (Index begin = 0; begin < count(matrices); begin = placed.runs.back().end) {
    const Index end = end_of_run(matrices, begin);
    placed.runs.push_back(
        {begin, end, positions_of(matrices.subspan(begin, end - begin), rows, columns)});
  }
  std::vector<Index> local;
  for (const GlobalIndex id : node_ids.find(columns.ids(), name)) local.push_back(nodes.insert(id));
  for (PlacedEntries::Run& run : placed.runs) {
    for (Position& at : run.positions) {
      if (at.column >= 0) at.column = local[at.column];
    }
  }
  return placed;
}

std::vector<Index> find_control_nodes(const std::vector<GlobalIndex>& ids, const Numbering& owned) {
  std::vector<Index> nodes;
  std::vector<bool> taken(owned.ids().size());
  for (const GlobalIndex id : ids) {
    const Index node = owned.find(id);
    if (node < 0 || taken[node]) {
      throw InputError(fmt::format("control_nodes: the node {} {}", id,
                                   node < 0 ? "is not on its control's rank" : "has two controls"));
    }
    taken[node] = true;
    nodes.push_back(node);
  }
  return nodes;
}

}  // namespace

PlacedBlocks::PlacedBlocks(const parallel::Communicator& ranks, const SaddlePointBlocks& blocks)
    : owners(Directory::of_owners(ranks, blocks.nodes, "nodes")), owned(count(blocks.nodes)) {
  std::vector<Index> rows;
  for (const GlobalIndex id : blocks.nodes) rows.push_back(nodes.insert(id));
  const Directory of_nodes(ranks, blocks.nodes, blocks.nodes, "nodes");
  Directory of_controls = of_nodes;
  control_nodes = rows;
  if (lists_controls(ranks, blocks)) {
    parallel::fail_together(
        ranks, [&] { control_nodes = find_control_nodes(blocks.control_nodes, nodes); });
    of_controls = {ranks, blocks.controls, blocks.control_nodes, "controls"};
  }
  a = place(blocks.a.matrices, rows, of_nodes, "a", nodes);
  c = place(blocks.c.matrices, rows, of_nodes, "c", nodes);
  d = place(blocks.d.matrices, control_nodes, of_nodes, "d", nodes);
  e = place(blocks.e.matrices, rows, of_controls, "e", nodes);
  g = place({&blocks.g, 1}, control_nodes, of_controls, "g", nodes);
}

}  // namespace tutti::api
