#include "multigrid/levels/adapted_hierarchy.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "multigrid/bytes.hpp"
#include "multigrid/direct/factor_plan.hpp"
#include "multigrid/levels/classical_coarsening.hpp"
#include "multigrid/levels/factored_levels.hpp"

namespace tutti::multigrid {
namespace {

/// Each level has at most three quarters of the nodes of the one before, and most have a third.
constexpr Index most_levels = 80;

/// A sliver ties its corners together with large entries of both signs. No smoother can move them,
/// and no interpolation keeps the tie, so they are left to the coarsest level, unless they are
/// most of the nodes.
std::vector<Index> corners_of_slivers(const Level& level) {
  constexpr double largest_sound_entry = 0.25;
  const ensemble::Pattern& graph = *level.mean.pattern;
  NodalVector diagonals(graph.rows());
  for (Index i = 0; i < graph.rows(); ++i) diagonals[i] = level.mean.diagonal(i);
  diagonals = ensemble::with_ghosts(*level.nodes, std::move(diagonals));
  std::vector<Index> corners;
  for (Index i = 0; i < graph.rows(); ++i) {
    for (Index e = graph.starts[i] + 1; e < graph.starts[i + 1]; ++e) {
      const double scale = std::sqrt(diagonals[i] * diagonals[graph.columns[e]]);
      if (!(level.mean.values[e] > largest_sound_entry * scale)) continue;
      corners.push_back(i);
      break;
    }
  }
  const GlobalIndex total = level.nodes->grid().space.sum(GlobalIndex{count(corners)});
  return 2 * total <= level.nodes->total() ? corners : std::vector<Index>();
}

/// Ones where Aⱼ has entries. No weight is negative, so nothing cancels in a product of these.
SharedMatrix marks_of_entries(const Level& level) {
  const ensemble::Pattern& pattern = *level.pattern;
  SharedMatrix marks{level.mean.pattern, std::vector<double>(level.mean.values.size())};
  for (Index i = 0; i < pattern.rows(); ++i) {
    for (Index e = pattern.starts[i]; e < pattern.starts[i + 1]; ++e) {
      marks.values[marks.pattern->find(i, pattern.columns[e])] = 1;
    }
  }
  return marks;
}

}  // namespace

AdaptedHierarchy::AdaptedHierarchy(const Hierarchy& plain) : storage_(plain.storage()) {
  const Level& finest = plain.levels()[0];
  const Level& next = plain.levels()[1];
  levels_.reserve(most_levels);  // Cycles point into it.
  levels_.push_back({finest.nodes, finest.mean, finest.pattern});
  const bool is_mesh = !next.is_aggregated && next.nodes->total() < finest.nodes->total();
  for (Index i = 0; is_mesh && i < finest.nodes->owned(); ++i) {
    if (finest.coarser->transfer().keeps(i)) seeds_.push_back(i);
  }
}

void AdaptedHierarchy::coarsen(Index blocks) {
  Level& fine = levels_.back();
  const parallel::Grid& grid = fine.nodes->grid();
  Prolongator p = classical_prolongator(fine, std::exchange(seeds_, {}), corners_of_slivers(fine));
  p.take_first_groups(grid.samples);
  gather_coarse_levels(grid.space, blocks, {&p, 1});
  const Galerkin& galerkin = fine.coarser.emplace(fine.nodes, *fine.mean.pattern, p);
  levels_.push_back({galerkin.transfer().coarse, galerkin(fine.mean),
                     significant_entries(galerkin(marks_of_entries(fine)), 0, storage_)});
}

Index AdaptedHierarchy::depth_for(double entries, Index blocks) {
  for (Index l = 0;; ++l) {
    if (l == count(levels_)) coarsen(blocks);
    if (l + 1 == most_levels || down_to(l, entries)) return l;
  }
}

std::optional<Levels> AdaptedHierarchy::down_to(Index depth, double entries) {
  std::optional<Levels> levels = factored_levels(std::span(levels_).first(depth + 1), entries);
  if (levels) levels->are_adapted = true;
  return levels;
}

double AdaptedHierarchy::bytes() const {
  double total = 0;
  for (const Level& level : levels_) {
    total += bytes_of(level.mean.values);
    if (&level != &levels_.front())
      total += bytes_of(*level.mean.pattern) + bytes_of(*level.pattern);
    if (level.plan) total += bytes_of(level.plan->fronts, level.plan->nodes);
    if (!level.coarser) continue;
    const Transfer& transfer = level.coarser->transfer();
    for (const SparseRows* rows : {&transfer.prolongation, &transfer.restriction}) {
      total += bytes_of(rows->starts, rows->columns, rows->weights, rows->origins);
    }
  }
  return total;
}

}  // namespace tutti::multigrid
