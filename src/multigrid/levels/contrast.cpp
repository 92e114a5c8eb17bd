#include "multigrid/levels/contrast.hpp"

#include <algorithm>
#include <cmath>

#include "ensemble/halo.hpp"
#include "ensemble/loops.hpp"

namespace tutti::multigrid {

double interpolated_contrast(const Hierarchy& hierarchy, const EnsembleMatrix<double>& a) {
  // Aggregates follow the jumps of the mean, and have no node to compare with.
  if (hierarchy.levels()[1].is_aggregated) return 1;
  const Transfer& transfer = hierarchy.levels()[0].coarser->transfer();
  const SparseRows& p = transfer.prolongation;
  const Index blocks = std::min(1, a.values.blocks());
  Field<float> sums(blocks, transfer.coarse->size());
  ensemble::for_each_row(blocks, sums.rows(), [&](Index b, Index i) {
    const SparseRows& r = transfer.restriction;
    for (Index e = r.starts[i]; e < r.starts[i + 1]; ++e) {
      sums[b][i] +=
          ensemble::convert<float>(r.weights[e] * r.weights[e] * a.diagonal(b, r.columns[e]));
    }
  });
  ensemble::add_to_owners<float>(*transfer.coarse, {&sums, 1});
  ensemble::update_ghosts(*transfer.coarse, sums);
  Lanes<float> ratios = 1;
  for (Index i = 0; blocks > 0 && i < transfer.fine->owned(); ++i) {
    if (!transfer.keeps(i)) continue;
    ratios =
        max(ratios, sums[0][p.columns[p.starts[i]]] / ensemble::convert<float>(a.diagonal(0, i)));
  }
  float largest = 1;
  for (Index lane = 0; lane < ensemble::lane_count; ++lane)
    largest = std::max(largest, ratios[lane]);
  return transfer.fine->grid().all.max(largest);
}

double share_of_loose_nodes(const Hierarchy& hierarchy) {
  constexpr int sweeps = 6;
  constexpr double hardly_reduced = 0.9;
  if (hierarchy.levels()[1].is_aggregated) return 0;
  const Level& level = hierarchy.levels()[0];
  const parallel::NodeMap& nodes = *level.nodes;
  const ensemble::Pattern& graph = *level.mean.pattern;
  NodalVector error(nodes.size());
  std::vector<Index> relaxed;
  for (Index i = 0; i < nodes.owned(); ++i) {
    if (level.coarser->transfer().keeps(i) || level.pattern->is_isolated(i)) continue;
    relaxed.push_back(i);
    error[i] = 1;
  }
  double loose = 1;
  for (int sweep = 0; sweep < sweeps && loose > 0; ++sweep) {
    nodes.update_ghosts(error);
    loose = 0;
    for (const Index i : relaxed) {
      double pull = 0;
      for (Index e = graph.starts[i] + 1; e < graph.starts[i + 1]; ++e) {
        pull -= level.mean.values[e] * error[graph.columns[e]];
      }
      error[i] = pull / level.mean.diagonal(i);
      if (error[i] > hardly_reduced) ++loose;
    }
    loose = nodes.grid().samples.max(nodes.grid().space.sum(loose));
  }
  return loose / static_cast<double>(nodes.total());
}

double coarsest_peclet_number(const Levels& levels, const Stiffness<double>& stiffness) {
  if (!stiffness.transposed) return 0;
  const EnsembleMatrix<double>& a = stiffness.matrix;
  const ensemble::Pattern& pattern = *a.pattern;
  const parallel::Grid& grid = levels.list.front().nodes->grid();
  const auto skew_share = [&](Index b, Index i) {
    Lanes<double> skew{};
    for (Index e = pattern.starts[i]; e < pattern.starts[i + 1]; ++e) {
      skew +=
          abs(a.values[b][pattern.slots[e]] - stiffness.transposed->values[b][pattern.slots[e]]);
    }
    return skew / a.diagonal(b, i);
  };
  const Index lanes = std::min(1, a.values.blocks()) * ensemble::lane_count;
  const SampleValues shares =
      ensemble::sum_over_nodes(grid.space, lanes, pattern.rows(), skew_share);
  double largest = 0;
  for (Index j = 0; j < lanes; ++j) largest = std::max(largest, shares[j]);
  // It grows with the size of the cells, as in the plane.
  const auto nodes = static_cast<double>(levels.list.front().nodes->total());
  const auto coarsest = static_cast<double>(levels.list.back().nodes->total());
  return grid.samples.max(largest) / nodes * std::sqrt(nodes / std::max(coarsest, 1.0));
}

}  // namespace tutti::multigrid
