#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "mesh/point_tree.hpp"

namespace tutti::mesh {

/// A cell that spans the first axes of space, as the set where its barycentric coordinates are not
/// negative.
class SolidCell {
 public:
  SolidCell(std::span<const Point> points, std::span<const Index> nodes) : simplex_(points, nodes) {
    std::array<Point, 3> edges{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    for (int k = 1; k < simplex_.corners; ++k) {
      edges[k - 1] = difference(simplex_.at[k], simplex_.at[0]);
    }
    determinant_ = dot(cross(edges[0], edges[1]), edges[2]);
    for (int k = 1; k < simplex_.corners; ++k) {
      add_multiple(gradients_[k], 1 / determinant_, cross(edges[k % 3], edges[(k + 1) % 3]));
      add_multiple(gradients_[0], -1, gradients_[k]);
    }
  }

  bool is_mirrored() const { return determinant_ < 0; }

  /// Calls `visit(index)` for the points of a tree whose coordinates are all above `-margin`.
  template <class Visit>
  void for_each_held(const PointTree& tree, std::span<const Point> points, double margin,
                     const Visit& visit) const {
    Box bounds(std::span(simplex_.at).first(simplex_.corners));
    const Point extents = difference(bounds.upper, bounds.lower);
    add_multiple(bounds.lower, -4 * margin, extents);
    add_multiple(bounds.upper, 4 * margin, extents);
    // The bounds alone would let a long and slanted cell visit far too much.
    const auto may_hold = [&](const Box& box) {
      return bounds.meets(box) && reaches(box.lower, box.upper, margin);
    };
    tree.search(may_hold, [&](Index k) {
      if (reaches(points[k], points[k], margin)) visit(k);
    });
  }

 private:
  /// Whether no one facet shuts out all of a box.
  bool reaches(const Point& lower, const Point& upper, double margin) const {
    const Point from = difference(lower, simplex_.at[0]);
    const Point to = difference(upper, simplex_.at[0]);
    for (int k = 0; k < simplex_.corners; ++k) {
      double most = k == 0 ? 1 : 0;
      for (int axis = 0; axis < 3; ++axis) {
        most += std::max(gradients_[k][axis] * from[axis], gradients_[k][axis] * to[axis]);
      }
      if (most < -margin) return false;
    }
    return true;
  }

  Simplex simplex_;
  double determinant_ = 0;
  std::array<Point, 4> gradients_{};
};

/// The points of a flat mesh, seen along the axes that it spreads least in, so that its cells span
/// the first axes. Barycentric coordinates stay as they were.
inline std::vector<Point> flattened(std::vector<Point> points, const Simplices& cells) {
  if (cells.corners == 4) return points;
  Point spread{};
  for (Index cell = 0; cell < cells.size(); ++cell) {
    const Simplex simplex(points, cells[cell]);
    const Point axes =
        cells.corners == 3 ? simplex.normal() : difference(simplex.at[1], simplex.at[0]);
    add_multiple(spread, 1, {std::abs(axes[0]), std::abs(axes[1]), std::abs(axes[2])});
  }
  const auto main = std::max_element(spread.begin(), spread.end()) - spread.begin();
  for (Point& point : points) {
    point = cells.corners == 3 ? Point{point[(main + 1) % 3], point[(main + 2) % 3], 0}
                               : Point{point[main], 0, 0};
  }
  return points;
}

}  // namespace tutti::mesh
