#include "multigrid/smoothers/tile_schedule.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace tutti::multigrid {
namespace {

/// Two tiles, with their values of Aⱼ and two vectors, take about a quarter of a megabyte.
constexpr Index nodes_per_tile = 256;

constexpr int most_kinds = 32;

std::vector<int> greedy_colours(const ensemble::Pattern& pattern) {
  std::vector<int> colour(pattern.rows());
  for (Index i = 0; i < pattern.rows(); ++i) {
    unsigned taken = 0;
    for (Index e = pattern.starts[i]; e < pattern.starts[i + 1]; ++e) {
      if (pattern.columns[e] < i) taken |= 1U << colour[pattern.columns[e]];
    }
    colour[i] = std::min(std::countr_one(taken), most_kinds - 1);
  }
  return colour;
}

/// `order`, sorted stably by a small number.
template <class Kind>
std::vector<Index> sorted_by(const std::vector<Index>& order, const Kind& kind_of) {
  const auto fill = [&](auto put) {
    for (const Index i : order) put(std::min(kind_of(i), most_kinds - 1), i);
  };
  return Buckets<Index>(most_kinds, fill).items;
}

/// Rows of equal length follow each other, so that the processor can foresee where loops end.
std::vector<Index> by_length(const std::vector<Index>& order, const std::vector<Index>& starts) {
  return sorted_by(order, [&](Index i) { return starts[i + 1] - starts[i]; });
}

}  // namespace

Index TileSchedule::first_row(GlobalIndex tile) {
  return static_cast<Index>(tile - 1) * nodes_per_tile;
}

/// Parts may neither read each other's nodes nor restrict to the same coarse one.
std::vector<bool> TileSchedule::find_seam(const Level& level,
                                          const std::vector<Index>& home) const {
  const ensemble::Pattern& pattern = *level.pattern;
  std::vector<bool> seam(pattern.rows());
  for (const Index i : pattern.border_rows) seam[i] = true;
  for (const Index i : level.nodes->exports()) seam[i] = true;
  if (parts_ == 1) return seam;

  std::vector<int> part_of_tile(regular_tiles_ + 1);
  for (int part = 0; part < parts_; ++part) {
    const Interval tiles = tiles_of(part);
    std::fill_n(part_of_tile.begin() + tiles.begin, tiles.size(), part);
  }
  const auto separate = [&](const std::vector<Index>& starts, const std::vector<Index>& nodes) {
    for (Index row = 0; row + 1 < count(starts); ++row) {
      const auto together = std::span(nodes).subspan(starts[row], starts[row + 1] - starts[row]);
      const auto elsewhere = [&](Index i) {
        return i < pattern.rows() && part_of_tile[home[i]] != part_of_tile[home[together[0]]];
      };
      if (std::none_of(together.begin(), together.end(), elsewhere)) continue;
      for (const Index i : together) {
        if (i < pattern.rows()) seam[i] = true;
      }
    }
  };
  separate(pattern.starts, pattern.columns);
  const SparseRows& restriction = level.coarser->transfer().restriction;
  separate(restriction.starts, restriction.columns);
  return seam;
}

TileSchedule::TileSchedule(const Level& level, int stages, int parts)
    : parts_(parts), regular_tiles_((level.pattern->rows() + nodes_per_tile - 1) / nodes_per_tile) {
  const ensemble::Pattern& pattern = *level.pattern;
  const Index nodes = pattern.rows();
  std::vector<Index> in_memory(nodes);
  std::iota(in_memory.begin(), in_memory.end(), 0);
  // Colour by colour, neighbours lie apart, so that a relaxation need not wait for the one before.
  // On a lattice the sweep becomes red-black, which smooths better.
  const std::vector<int> colour = greedy_colours(pattern);
  const std::vector<Index>& parents = level.coarser->transfer().prolongation.starts;
  const std::vector<Index> order = sorted_by(
      by_length(by_length(in_memory, parents), pattern.starts), [&](Index i) { return colour[i]; });

  std::vector<Index> tile(level.nodes->size());
  for (Index i = 0; i < nodes; ++i) tile[i] = 1 + i / nodes_per_tile;
  const std::vector<bool> seam = find_seam(level, tile);
  for (Index i = 0; i < nodes; ++i) tile[i] = seam[i] ? 0 : tile[i];

  for (int s = 0; s < stages; ++s) {
    if (s > 0) {
      std::fill(tile.begin() + nodes, tile.end(), late_tile(s));
      const std::vector<Index> before = tile;
      for (Index i = 0; i < nodes; ++i) {
        if (seam[i]) tile[i] = std::max(tile[i], late_tile(1));
        for (Index e = pattern.starts[i]; e < pattern.starts[i + 1]; ++e) {
          tile[i] = std::max(tile[i], before[pattern.columns[e]]);
        }
      }
    }
    stages_.emplace_back(late_tile(stages), [&](auto put) {
      for (const Index i : s == 0 ? in_memory : order) put(tile[i], i);
    });
  }
}

}  // namespace tutti::multigrid
