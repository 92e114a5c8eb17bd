#pragma once

#include <vector>

#include "api/roles.hpp"
#include "multigrid/levels/hierarchy.hpp"
#include "tutti/saddle_point.hpp"

namespace tutti::api {

/// The levels for a caller's system, from its `prolongations` and below them MueLu's. Fixed nodes
/// take no coarse correction. Collective. Throws InputError on all ranks.
multigrid::Hierarchy make_hierarchy(const std::shared_ptr<const parallel::NodeMap>& nodes,
                                    std::shared_ptr<const ensemble::Pattern> graph,
                                    const multigrid::Stiffness<double>& stiffness,
                                    const std::vector<Role>& roles,
                                    const std::vector<Prolongation>& prolongations,
                                    const multigrid::HierarchyOptions& options);

}  // namespace tutti::api
