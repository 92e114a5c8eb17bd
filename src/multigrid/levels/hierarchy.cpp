#include "multigrid/levels/hierarchy.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "multigrid/levels/adapted_hierarchy.hpp"
#include "multigrid/levels/algebraic_level.hpp"
#include "multigrid/levels/classical_coarsening.hpp"
#include "tutti/errors.hpp"

namespace tutti::multigrid {
namespace {

using ensemble::Pattern;

/// The coarsest level keeps a dense inverse for each sample.
constexpr GlobalIndex largest_dense_level = 2000;

/// The symmetric part of the mean, since aggregation expects a symmetric matrix.
SharedMatrix mean_of(const Stiffness<double>& stiffness, const SampleValues& weights,
                     const parallel::Communicator& groups, std::shared_ptr<const Pattern> graph) {
  const Pattern& pattern = *stiffness.matrix.pattern;
  const auto mean = [&](const EnsembleMatrix<double>& matrix) {
    return ensemble::weighted_sum(groups, weights, matrix.values, pattern.slot_count);
  };
  NodalVector slots = mean(stiffness.matrix);
  if (stiffness.transposed) {
    const NodalVector transposed = mean(*stiffness.transposed);
    for (Index s = 0; s < count(slots); ++s) slots[s] = (slots[s] + transposed[s]) / 2;
  }
  const double total = ensemble::dot(groups, weights, SampleValues(weights.size(), 1));
  std::vector<double> values(graph->entries());
  for (Index i = 0; i < pattern.rows(); ++i) {
    for (Index e = pattern.starts[i]; e < pattern.starts[i + 1]; ++e) {
      values[graph->find(i, pattern.columns[e])] = slots[pattern.slots[e]] / total;
    }
  }
  return {std::move(graph), std::move(values)};
}

/// Keeps every node, so that the next level can lie on other ranks.
Prolongator identity(const Level& level) {
  const auto ids = level.nodes->ids().first(level.nodes->owned());
  Prolongator p{std::vector<Index>(ids.size() + 1),
                {ids.begin(), ids.end()},
                std::vector<double>(ids.size(), 1),
                {ids.begin(), ids.end()}};
  std::iota(p.starts.begin(), p.starts.end(), 0);
  return p;
}

/// Aggregation stalls where most links are weak, as between thin layers.
Prolongator shrinking_prolongator(const Level& level) {
  constexpr double most_kept = 0.75;
  const parallel::Grid& grid = level.nodes->grid();
  Prolongator p = algebraic_prolongator(level);
  const double kept = grid.space.sum(static_cast<double>(p.coarse_ids.size()));
  if (kept <= most_kept * static_cast<double>(level.nodes->total())) return p;
  p = classical_prolongator(level);
  p.take_first_groups(grid.samples);
  return p;
}

std::vector<Level> make_levels(Level finest, bool symmetric, Index blocks,
                               std::vector<Prolongator> prolongators,
                               const HierarchyOptions& options) {
  const parallel::Grid grid = finest.nodes->grid();
  if (options.coarsening == Coarsening::algebraic) prolongators.clear();
  if (options.max_levels == 1 || finest.nodes->total() <= options.coarsest_nodes) {
    prolongators = {identity(finest)};
  }
  blocks = std::max(1, grid.samples.max(blocks));

  const Index given = count(prolongators);
  std::vector<Level> levels;
  levels.push_back(std::move(finest));
  for (Index l = 0;; ++l) {
    Level& fine = levels.back();
    if (l == count(prolongators)) prolongators.push_back(shrinking_prolongator(fine));
    const GlobalIndex total = grid.space.sum(GlobalIndex{count(prolongators[l].coarse_ids)});
    const bool coarsest = total <= options.coarsest_nodes || l + 2 >= options.max_levels;
    if (coarsest && total > largest_dense_level) {
      throw InputError(fmt::format(
          "solver.max_levels and solver.coarsest_nodes leave {} nodes on the coarsest level, "
          "which is solved directly and may have at most {}",
          total, largest_dense_level));
    }
    gather_coarse_levels(grid.space, coarsest ? 1 : blocks, std::span(prolongators).subspan(l));

    const Galerkin& galerkin =
        fine.coarser.emplace(fine.nodes, *fine.mean.pattern, prolongators[l]);
    prolongators[l] = {};
    Level coarse{galerkin.transfer().coarse, galerkin(fine.mean), galerkin.graph(), l >= given};
    // On nested meshes the Galerkin product is the coarse mesh's own matrix, in which edges
    // opposite right angles vanish but for rounding.
    const double least = options.has_changing_diagonal ? -1 : 1e-13;
    if (symmetric)
      coarse.pattern = significant_entries(coarse.mean, least, Pattern::Storage::symmetric);
    levels.push_back(std::move(coarse));
    if (coarsest) return levels;
  }
}

}  // namespace

std::shared_ptr<const Pattern> significant_entries(const SharedMatrix& matrix, double share,
                                                   Pattern::Storage storage) {
  const Pattern& graph = *matrix.pattern;
  std::vector<Index> starts{0};
  std::vector<Index> columns;
  for (Index i = 0; i < graph.rows(); ++i) {
    for (Index e = graph.starts[i]; e < graph.starts[i + 1]; ++e) {
      if (e == graph.starts[i] ||
          std::abs(matrix.values[e]) > share * std::abs(matrix.diagonal(i))) {
        columns.push_back(graph.columns[e]);
      }
    }
    starts.push_back(count(columns));
  }
  return std::make_shared<Pattern>(std::move(starts), std::move(columns), storage);
}

Hierarchy::Hierarchy(const std::shared_ptr<const parallel::NodeMap>& nodes,
                     std::shared_ptr<const Pattern> graph, const Stiffness<double>& stiffness,
                     const SampleValues& weights, std::vector<Prolongator> prolongators,
                     const HierarchyOptions& options)
    : Hierarchy(
          make_levels({nodes, mean_of(stiffness, weights, nodes->grid().samples, std::move(graph)),
                       stiffness.matrix.pattern},
                      !stiffness.transposed, weights.blocks(), std::move(prolongators), options),
          stiffness.transposed ? Pattern::Storage::general : Pattern::Storage::symmetric) {}

Hierarchy::Hierarchy(std::vector<Level> levels, Pattern::Storage storage)
    : levels_(std::move(levels)), storage_(storage) {
  for (Index i = 0; i < nodes().owned(); ++i) {
    const double diagonal = levels_[0].mean.diagonal(i);
    squared_weights_.push_back(1 / (diagonal * diagonal));
  }
}

std::shared_ptr<AdaptedHierarchy> Hierarchy::adapted() const {
  std::shared_ptr<AdaptedHierarchy> levels = adapted_.lock();
  if (!levels) adapted_ = levels = std::make_shared<AdaptedHierarchy>(*this);
  return levels;
}

}  // namespace tutti::multigrid
