#pragma once

#include "multigrid/hierarchy.hpp"

namespace tutti::multigrid {

/// The largest jump in Aⱼ that the next mesh does not resolve, in each group's first block: by how
/// much the nodes that interpolate from a node are stiffer than itself. Collective.
double interpolated_contrast(const Hierarchy& hierarchy, const EnsembleMatrix<double>& a);

}  // namespace tutti::multigrid
