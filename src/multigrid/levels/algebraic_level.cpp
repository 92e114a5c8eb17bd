#include "multigrid/levels/algebraic_level.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "multigrid/levels/algebraic_coarsening.hpp"
#include "parallel/collective_errors.hpp"

namespace tutti::multigrid {
namespace {

/// The mean without the columns of fixed nodes, whose rows hold only a diagonal.
ConsecutiveRows free_part_of_mean(const Level& level) {
  const parallel::NodeMap& nodes = *level.nodes;
  const ensemble::Pattern& pattern = *level.pattern;
  const GlobalIndex first = nodes.grid().space.offset(nodes.owned());
  std::vector<GlobalIndex> free_number(nodes.size());
  for (Index i = 0; i < nodes.owned(); ++i) {
    free_number[i] = pattern.is_isolated(i) ? -1 : first + i;
  }
  nodes.update_ghosts(free_number);
  ConsecutiveRows rows;
  for (Index i = 0; i < nodes.owned(); ++i) {
    for (Index e = pattern.starts[i]; e < pattern.starts[i + 1]; ++e) {
      const Index k = pattern.columns[e];
      if (k != i && free_number[k] < 0) continue;
      rows.columns.push_back(k == i ? first + i : free_number[k]);
      rows.values.push_back(level.mean.values[level.mean.pattern->find(i, k)]);
    }
    rows.starts.push_back(count(rows.columns));
  }
  return rows;
}

}  // namespace

void truncate(Prolongator& p) {
  constexpr double smallest_share = 0.05;
  Numbering columns;
  std::vector<double> largest_in_column;
  for (Index e = 0; e < count(p.columns); ++e) {
    const Index column = columns.insert(p.columns[e]);
    largest_in_column.resize(columns.ids().size());
    largest_in_column[column] = std::max(largest_in_column[column], std::abs(p.weights[e]));
  }
  Index kept = 0;
  for (Index i = 0, begin = 0; i + 1 < count(p.starts); ++i) {
    const std::span row(p.weights.data() + begin, p.weights.data() + p.starts[i + 1]);
    const double total = std::accumulate(row.begin(), row.end(), 0.0);
    double largest = 0;
    for (const double weight : row) largest = std::max(largest, std::abs(weight));
    double kept_total = 0;
    for (Index e = begin; e < p.starts[i + 1]; ++e) {
      const double scale = std::min(largest, largest_in_column[columns.find(p.columns[e])]);
      if (std::abs(p.weights[e]) < smallest_share * scale) continue;
      p.columns[kept] = p.columns[e];
      kept_total += p.weights[kept++] = p.weights[e];
    }
    // Where weights of both signs nearly cancel, scaling would do harm.
    for (Index e = p.starts[i]; e < kept && kept_total > largest / 2; ++e)
      p.weights[e] *= total / kept_total;
    begin = std::exchange(p.starts[i + 1], kept);
  }
  p.columns.resize(kept);
  p.weights.resize(kept);
}

Prolongator algebraic_prolongator(const Level& level) {
  const parallel::Grid& grid = level.nodes->grid();
  Prolongator p;
  parallel::fail_together(grid.all, [&] {
    if (grid.samples.rank() != 0) return;
    p = smoothed_aggregation(grid.space.handle(), free_part_of_mean(level));
    truncate(p);
  });
  p.take_first_groups(grid.samples);
  return p;
}

}  // namespace tutti::multigrid
