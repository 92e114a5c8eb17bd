#pragma once

#include "multigrid/levels/hierarchy.hpp"

namespace tutti::multigrid {

/// The largest jump in Aⱼ that the next mesh does not resolve, in each group's first block: by how
/// much the nodes that interpolate from a node are stiffer than itself. Collective.
double interpolated_contrast(const Hierarchy& hierarchy, const EnsembleMatrix<double>& a);

/// The share of the nodes whose error, under the mean of Aⱼ, sweeps do not remove even if the nodes
/// of the next mesh are exact. They lie in thin cells, in slivers or between jumps. Collective.
double share_of_loose_nodes(const Hierarchy& hierarchy);

/// About the cell Péclet number that the coarsest level would have, in each group's first block.
/// Collective.
double coarsest_peclet_number(const Levels& levels, const Stiffness<double>& stiffness);

}  // namespace tutti::multigrid
