#include "api/graph.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "parallel/buckets.hpp"

namespace tutti::api {
namespace {

using ensemble::Pattern;

/// Each position once, after the diagonal of its row.
std::shared_ptr<const Pattern> compress(const std::vector<Position>& positions, Index rows) {
  Buckets<Index> by_row(rows, [&](auto put) {
    for (const Position at : positions) put(at.row, at.column);
  });
  std::vector<Index> starts{0};
  std::vector<Index> columns;
  for (Index i = 0; i < rows; ++i) {
    const std::span<Index> row = by_row[i];
    std::sort(row.begin(), row.end());
    columns.push_back(i);
    std::remove_copy(row.begin(), std::unique(row.begin(), row.end()), std::back_inserter(columns),
                     i);
    starts.push_back(count(columns));
  }
  return std::make_shared<Pattern>(std::move(starts), std::move(columns),
                                   Pattern::Storage::general);
}

std::span<const GlobalIndex> ghosts(const PlacedBlocks& blocks) {
  return std::span(blocks.nodes.ids()).subspan(blocks.owned);
}

/// The entries of the listed blocks and their mirror images.
std::shared_ptr<const Pattern> symmetric_union(const parallel::Communicator& ranks,
                                               std::initializer_list<const PlacedEntries*> listed,
                                               PlacedBlocks& blocks) {
  const std::vector<GlobalIndex> owners = blocks.owners.find(ghosts(blocks), "the system");
  Numbering& nodes = blocks.nodes;
  std::vector<Position> positions;
  std::vector<std::vector<std::array<GlobalIndex, 2>>> mirrored(ranks.size());
  const auto add = [&](Position at) {
    if (at.column < 0) return;
    positions.push_back(at);
    if (at.column < blocks.owned) {
      positions.push_back({at.column, at.row});
    } else {
      mirrored[owners[at.column - blocks.owned]].push_back(
          {nodes.ids()[at.column], nodes.ids()[at.row]});
    }
  };
  for (const PlacedEntries* block : listed) {
    for (const auto& run : block->runs)
      std::for_each(run.positions.begin(), run.positions.end(), add);
  }
  for (const auto& part : ranks.exchange(mirrored)) {
    for (const auto& [row, column] : part)
      positions.push_back({nodes.find(row), nodes.insert(column)});
  }
  return compress(positions, blocks.owned);
}

std::shared_ptr<const parallel::NodeMap> map_of(const parallel::Communicator& ranks,
                                                const PlacedBlocks& blocks) {
  const std::vector<GlobalIndex>& ids = blocks.nodes.ids();
  const auto first_ghost = ids.begin() + blocks.owned;
  return std::make_shared<parallel::NodeMap>(parallel::Grid(ranks, 1),
                                             std::vector(ids.begin(), first_ghost),
                                             std::vector(first_ghost, ids.end()));
}

}  // namespace

Graph::Graph(const parallel::Communicator& ranks, PlacedBlocks& blocks)
    : all(symmetric_union(ranks, {&blocks.a, &blocks.c, &blocks.d, &blocks.e, &blocks.g}, blocks)),
      stiffness(symmetric_union(ranks, {&blocks.a}, blocks)),
      nodes(map_of(ranks, blocks)) {}

}  // namespace tutti::api
