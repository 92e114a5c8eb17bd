#pragma once

#include "multigrid/levels/hierarchy.hpp"

namespace tutti::multigrid {

/// The largest jump in Aⱼ that the next mesh does not resolve, in each group's first block: by how
/// much the nodes that interpolate from a node are stiffer than itself. Collective.
double interpolated_contrast(const Hierarchy& hierarchy, const EnsembleMatrix<double>& a);

/// About the cell Péclet number that the coarsest level would have, in each group's first block.
/// Collective.
double coarsest_peclet_number(const Hierarchy& hierarchy, const Stiffness<double>& stiffness);

}  // namespace tutti::multigrid
