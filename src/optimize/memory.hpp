#pragma once

#include "optimize/options.hpp"

namespace tutti::optimize {

/// The bytes that `solve` adds to the discrete problem's, for each local node and each sample
/// (rounded up to whole blocks), when the mesh has `nodes` and the stiffness matrix stores
/// `slots_per_node` values a node.
double solver_bytes(const Options& options, int dimension, double nodes, double slots_per_node);

/// The bytes for each sample whose coarsest level a rank solves.
double coarsest_level_bytes(const Options& options, double nodes);

}  // namespace tutti::optimize
