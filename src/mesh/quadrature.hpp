#pragma once

#include <vector>

#include "mesh/build.hpp"

namespace tutti::mesh {

/// Tensor Gauss-Legendre rules, of about `points` in all, on cubes given by their lowest corners.
/// The axes share the points in the proportions of `aspect`.
Quadrature gauss_quadrature(int dimension, const std::vector<Point>& cubes, double side,
                            Index points, const Point& aspect);

/// The centroids of about `points` compact clusters of like measure, which fill a whole mesh.
/// They are compact once the axes are multiplied by `stretch`.
Quadrature cluster_quadrature(const LocalMesh& whole, double measure, Index points,
                              const Point& stretch);

}  // namespace tutti::mesh
