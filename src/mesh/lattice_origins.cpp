// Kuhn's subdivision of a finer lattice nests in that of a coarser. The simplex that holds a point
// is the walk that steps first along the axis on which the point is farthest into its box.

#include <algorithm>
#include <cmath>

#include "mesh/lattice.hpp"

namespace tutti::mesh {
namespace {

/// A point of a coarse lattice's box.
struct Offset {
  Site box{};
  Site steps{};
  std::array<int, 3> axes{0, 1, 2};  ///< By falling steps.

  /// `site` counts `width` steps to the box.
  Offset(const Site& site, GlobalIndex width) {
    for (int axis = 0; axis < 3; ++axis) {
      box[axis] = site[axis] / width;
      steps[axis] = site[axis] % width;
    }
    std::sort(axes.begin(), axes.end(), [&](int a, int b) { return steps[a] > steps[b]; });
  }
};

Blend blend_at(const Site& site, GlobalIndex width, const Lattice& coarse) {
  const Offset offset(site, width);
  Site corner = offset.box;
  Blend blend;
  blend.nodes.fill(coarse.node_id(corner));
  GlobalIndex previous = width;
  for (int k = 0; previous > 0; ++k) {
    const GlobalIndex steps = k < 3 ? offset.steps[offset.axes[k]] : 0;
    if (steps < previous) blend.nodes[k] = coarse.node_id(corner);
    blend.weights[k] = static_cast<double>(previous - steps) / static_cast<double>(width);
    if (k < 3) ++corner[offset.axes[k]];
    previous = steps;
  }
  return blend;
}

/// The cells of a box are in the lexical order of their walks.
GlobalIndex cell_at(const Offset& offset, const Lattice& coarse) {
  const std::array<int, 3>& axes = offset.axes;
  const GlobalIndex box = coarse.box_id(offset.box);
  if (coarse.dimension < 3) return coarse.dimension * box + axes[0];
  return 6 * box + 2 * axes[0] + (axes[1] > axes[2] ? 1 : 0);
}

}  // namespace

Origins lattice_origins(const LocalMesh& part, const Lattice& fine, const Lattice& coarse) {
  const GlobalIndex width = fine.intervals / coarse.intervals;
  const auto sum_of_sites = [&](std::span<const Index> nodes) {
    Site sum{};
    for (const Index node : nodes) {
      for (int axis = 0; axis < 3; ++axis) {
        sum[axis] += std::llround(part.points[node][axis] * static_cast<double>(fine.intervals));
      }
    }
    return sum;
  };
  Origins origins;
  for (Index node = 0; node < count(part.points); ++node) {
    origins.points.push_back(blend_at(sum_of_sites({&node, 1}), width, coarse));
  }
  for (Index cell = 0; cell < part.cells.size(); ++cell) {
    const Offset centroid(sum_of_sites(part.cells[cell]), width * part.cells.corners);
    origins.cells.push_back(cell_at(centroid, coarse));
  }
  origins.elements = origins.cells;
  return origins;
}

}  // namespace tutti::mesh
