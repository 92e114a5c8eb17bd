// A row of the matrix, less its diagonal, gives the steps of a random walk. A node's weights are
// the chances that a short walk from it ends at each coarse node.

#include "multigrid/levels/classical_coarsening.hpp"

#include <algorithm>
#include <numeric>

namespace tutti::multigrid {
namespace {

/// A node in the middle of a cube is this many steps from the corners.
constexpr int walk_steps = 3;

enum class Role : char { uncovered, covered, coarse, isolated };

/// The chances of each step. They fall short of one by what reaction and fixed nodes absorb.
SparseRows random_walk(const Level& level) {
  const ensemble::Pattern& graph = *level.mean.pattern;
  std::vector<char> is_free(level.nodes->size());
  for (Index i = 0; i < graph.rows(); ++i) {
    is_free[i] = static_cast<char>(!level.pattern->is_isolated(i));
  }
  level.nodes->update_ghosts(is_free);
  SparseRows walk;
  for (Index i = 0; i < graph.rows(); ++i) {
    double row_sum = 0;
    double pull = 0;
    for (Index e = graph.starts[i]; e < graph.starts[i + 1]; ++e) {
      row_sum += level.mean.values[e];
      pull += std::max(-level.mean.values[e], 0.0);
    }
    pull += std::max(row_sum, 0.0);
    for (Index e = graph.starts[i] + 1; e < graph.starts[i + 1]; ++e) {
      if (level.mean.values[e] >= 0 || is_free[graph.columns[e]] == 0) continue;
      walk.columns.push_back(graph.columns[e]);
      walk.weights.push_back(-level.mean.values[e] / pull);
    }
    walk.starts.push_back(count(walk.columns));
  }
  return walk;
}

std::span<const double> weights_of(const SparseRows& rows, Index i) {
  return std::span(rows.weights).subspan(rows.starts[i], rows.starts[i + 1] - rows.starts[i]);
}

/// Whether one of the likely steps from node i leads to a node for which `is_wanted` holds.
template <class Wanted>
bool leads_to(const SparseRows& walk, Index i, const Wanted& is_wanted) {
  constexpr double strong_share = 0.25;
  const double least = strong_share * std::ranges::max(weights_of(walk, i));
  for (Index e = walk.starts[i]; e < walk.starts[i + 1]; ++e) {
    if (walk.weights[e] >= least && is_wanted(walk.columns[e])) return true;
  }
  return false;
}

std::vector<Role> choose_roles(const parallel::NodeMap& nodes, const SparseRows& walk,
                               std::span<const Index> seeds, std::span<const Index> kept) {
  // The smoother alone deals with a node from which most walks end at once.
  constexpr double least_survival = 0.2;
  std::vector<Role> roles(nodes.size(), Role::uncovered);
  for (Index i = 0; i < nodes.owned(); ++i) {
    const auto chances = weights_of(walk, i);
    if (std::reduce(chances.begin(), chances.end()) < least_survival) roles[i] = Role::isolated;
  }
  for (const Index i : seeds) roles[i] = Role::coarse;
  for (int step = 0; step < walk_steps; ++step) {
    nodes.update_ghosts(roles);
    const std::vector<Role> before = roles;
    const auto is_near = [&](Index k) {
      return before[k] == Role::coarse || before[k] == Role::covered;
    };
    for (Index i = 0; i < nodes.owned(); ++i) {
      if (roles[i] == Role::uncovered && leads_to(walk, i, is_near)) roles[i] = Role::covered;
    }
  }
  for (const Index i : kept) roles[i] = Role::coarse;
  // Ranks choose the rest on their own, which only crowds the coarse nodes a little at borders.
  for (Index i = 0; i < nodes.owned(); ++i) {
    if (roles[i] != Role::uncovered) continue;
    const bool is_covered = leads_to(walk, i, [&](Index k) { return roles[k] == Role::coarse; });
    roles[i] = is_covered ? Role::covered : Role::coarse;
  }
  return roles;
}

/// Where walks end that are one step longer than those of `ends`; only the likeliest places.
SparseRows lengthened(const SparseRows& walk, const std::vector<Role>& roles,
                      const SparseRows& ends, Index coarse_nodes) {
  constexpr std::size_t most_ends = 6;
  constexpr double least_share = 0.15;
  SparseRows result;
  std::vector<double> chance(coarse_nodes, 0);
  std::vector<Index> reached;
  for (Index i = 0; i < walk.rows(); ++i) {
    const auto go_on_from = [&](Index k, double weight) {
      for (Index e = ends.starts[k]; e < ends.starts[k + 1]; ++e) {
        if (chance[ends.columns[e]] == 0) reached.push_back(ends.columns[e]);
        chance[ends.columns[e]] += std::max(weight * ends.weights[e], 1e-100);
      }
    };
    if (roles[i] == Role::coarse) go_on_from(i, 1);
    for (Index e = walk.starts[i]; roles[i] != Role::coarse && e < walk.starts[i + 1]; ++e) {
      go_on_from(walk.columns[e], walk.weights[e]);
    }
    std::ranges::sort(reached, std::greater(), [&](Index k) { return chance[k]; });
    for (const Index k : std::span(reached).first(std::min(most_ends, reached.size()))) {
      if (chance[k] < least_share * chance[reached.front()]) break;
      result.columns.push_back(k);
      result.weights.push_back(chance[k]);
    }
    result.starts.push_back(count(result.columns));
    for (const Index k : reached) chance[k] = 0;
    reached.clear();
  }
  return result;
}

}  // namespace

Prolongator classical_prolongator(const Level& level, std::span<const Index> seeds,
                                  std::span<const Index> kept) {
  const parallel::NodeMap& nodes = *level.nodes;
  const SparseRows walk = random_walk(level);
  const std::vector<Role> roles = choose_roles(nodes, walk, seeds, kept);

  Numbering coarse;
  SparseRows ends;
  for (Index i = 0; i < nodes.owned(); ++i) {
    if (roles[i] == Role::coarse) ends.columns.push_back(coarse.insert(nodes.ids()[i]));
    ends.starts.push_back(count(ends.columns));
  }
  ends.weights.assign(ends.columns.size(), 1);
  Prolongator p;
  p.coarse_ids = coarse.ids();

  std::vector<double> survival(nodes.size(), 1);
  for (int step = 0; step < walk_steps; ++step) {
    append_ghost_rows(nodes, ends, coarse);
    ends = lengthened(walk, roles, ends, coarse.size());
    const std::vector<double> before = survival;
    for (Index i = 0; i < nodes.owned(); ++i) {
      if (roles[i] != Role::coarse) survival[i] = row_times<double>(walk, i, before.data());
    }
    nodes.update_ghosts(survival);
  }

  // Walks that are still under way are shared out among the ends.
  for (Index i = 0; i < nodes.owned(); ++i) {
    const auto chances = weights_of(ends, i);
    const double total = std::reduce(chances.begin(), chances.end());
    for (const double chance : chances) p.weights.push_back(chance / total * survival[i]);
  }
  for (const Index k : ends.columns) p.columns.push_back(coarse.ids()[k]);
  p.starts = std::move(ends.starts);
  return p;
}

}  // namespace tutti::multigrid
