#include "multigrid/levels/factored_levels.hpp"

#include "multigrid/direct/factor_plan.hpp"
#include "multigrid/direct/sample_dealer.hpp"

namespace tutti::multigrid {

std::optional<Levels> factored_levels(std::span<const Level> list, double entries) {
  const Level& level = list.back();
  const parallel::Grid& grid = level.nodes->grid();
  // Only the factor of a chain has fewer entries than twice the matrix's, less the diagonal's. That
  // spares the analysis of large levels.
  const Index beyond_chain = level.pattern->entries() - 2 * level.pattern->rows();
  if (2 * grid.space.sum(static_cast<double>(beyond_chain)) > entries) return {};
  if (!level.plan) {
    level.plan = std::make_shared<FactorPlan>(*whole_pattern(*level.nodes, *level.pattern));
  }
  if (grid.all.any(static_cast<double>(level.plan->entries) > entries)) return {};
  return Levels{list, level.plan.get()};
}

}  // namespace tutti::multigrid
