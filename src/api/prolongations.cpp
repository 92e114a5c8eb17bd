#include "api/prolongations.hpp"

#include <fmt/core.h>

#include <utility>

#include "api/directory.hpp"

namespace tutti::api {
namespace {

using ensemble::Pattern;
using multigrid::Prolongator;

/// Whether each of this rank's coarse nodes is worth keeping: it must reach a kept fine node, and
/// must not be the copy of one that is left out.
std::vector<bool> useful_nodes(const parallel::Grid& grid, const Prolongation& given,
                               const std::vector<bool>& kept, const std::string& name) {
  const CsrMatrix& p = given.matrix;
  Numbering coarse;
  for (const GlobalIndex id : given.coarse_nodes) coarse.insert(id);
  for (const GlobalIndex id : p.columns) coarse.insert(id);
  const Directory listed =
      Directory::of_owners(grid.all, given.coarse_nodes, name + ".coarse_nodes");
  const std::vector<GlobalIndex> ghosts(coarse.ids().begin() + count(given.coarse_nodes),
                                        coarse.ids().end());
  listed.find(ghosts, name + ".matrix");

  std::vector<int> reaches(coarse.ids().size());
  std::vector<int> copies(coarse.ids().size());
  for (Index i = 0; i < count(kept); ++i) {
    for (auto k = p.row_starts[i]; k < p.row_starts[i + 1]; ++k) {
      if (kept[i] && p.values[k] != 0) reaches[coarse.find(p.columns[k])] = 1;
      if (!kept[i] && p.values[k] == 1) copies[coarse.find(p.columns[k])] = 1;
    }
  }
  const parallel::NodeMap map(grid, given.coarse_nodes, ghosts);
  map.add_to_owners(reaches);
  map.add_to_owners(copies);
  std::vector<bool> useful(map.owned());
  for (Index k = 0; k < map.owned(); ++k) useful[k] = reaches[k] > 0 && copies[k] == 0;
  return useful;
}

/// The rows of the kept nodes. The others are empty on the finest level, and absent below it.
Prolongator kept_rows(const CsrMatrix& p, const std::vector<bool>& kept, bool is_finest) {
  Prolongator result;
  for (Index i = 0; i < count(kept); ++i) {
    for (auto k = p.row_starts[i]; kept[i] && k < p.row_starts[i + 1]; ++k) {
      if (p.values[k] == 0) continue;
      result.columns.push_back(p.columns[k]);
      result.weights.push_back(p.values[k]);
    }
    if (kept[i] || is_finest) result.starts.push_back(count(result.columns));
  }
  return result;
}

std::vector<Prolongator> to_prolongators(const parallel::Grid& grid, std::vector<bool> kept,
                                         const std::vector<Prolongation>& prolongations) {
  std::vector<Prolongator> levels;
  for (const Prolongation& given : prolongations) {
    Prolongator level = kept_rows(given.matrix, kept, levels.empty());
    kept = useful_nodes(grid, given, kept, fmt::format("prolongations[{}]", levels.size()));
    for (Index k = 0; k < count(kept); ++k) {
      if (kept[k]) level.coarse_ids.push_back(given.coarse_nodes[k]);
    }
    if (!grid.all.any(!level.coarse_ids.empty())) break;
    levels.push_back(std::move(level));
  }
  return levels;
}

/// The mean of Aⱼ as a single sample, without the entries that join fixed nodes to the others.
/// Those are in the pattern for the sake of Aⱼᵀ, and would draw the fixed nodes into aggregates.
ensemble::EnsembleMatrix<double> mean_of_free_part(const parallel::NodeMap& nodes,
                                                   const ensemble::EnsembleMatrix<double>& a,
                                                   const std::vector<int>& fixed) {
  const Pattern& full = *a.pattern;
  const Index lanes = a.values.blocks() * ensemble::lane_count;
  const ensemble::NodalVector mean = ensemble::weighted_sum(
      nodes.grid().samples, ensemble::SampleValues(lanes, 1.0 / lanes), a.values, full.slot_count);
  std::vector<Index> starts{0};
  std::vector<Index> columns;
  ensemble::Field<double> values(1, full.entries());
  for (Index i = 0; i < full.rows(); ++i) {
    for (Index e = full.starts[i]; e < full.starts[i + 1]; ++e) {
      const Index k = full.columns[e];
      if (k != i && fixed[i] + fixed[k] > 0) continue;
      values[0][count(columns)] = mean[full.slots[e]];
      columns.push_back(k);
    }
    starts.push_back(count(columns));
  }
  return {
      std::make_shared<Pattern>(std::move(starts), std::move(columns), Pattern::Storage::general),
      std::move(values)};
}

}  // namespace

multigrid::Hierarchy make_hierarchy(const std::shared_ptr<const parallel::NodeMap>& nodes,
                                    std::shared_ptr<const Pattern> graph,
                                    const multigrid::Stiffness<double>& stiffness,
                                    const std::vector<Role>& roles,
                                    const std::vector<Prolongation>& prolongations,
                                    const multigrid::HierarchyOptions& options) {
  std::vector<int> fixed(nodes->size());
  std::vector<bool> kept(nodes->owned());
  for (Index i = 0; i < nodes->owned(); ++i) {
    fixed[i] = int{roles[i].is_fixed};
    kept[i] = !roles[i].is_fixed;
  }
  nodes->update_ghosts(fixed);
  multigrid::Stiffness<double> mean{mean_of_free_part(*nodes, stiffness.matrix, fixed), {}};
  if (stiffness.transposed)
    mean.transposed = mean_of_free_part(*nodes, *stiffness.transposed, fixed);
  return {nodes,
          std::move(graph),
          mean,
          ensemble::SampleValues(1, 1),
          to_prolongators(nodes->grid(), std::move(kept), prolongations),
          options};
}

}  // namespace tutti::api
