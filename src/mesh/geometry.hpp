#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>

#include "mesh/local_mesh.hpp"

namespace tutti::mesh {

inline Point difference(const Point& a, const Point& b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}

inline Point midpoint(const Point& a, const Point& b) {
  return {(a[0] + b[0]) / 2, (a[1] + b[1]) / 2, (a[2] + b[2]) / 2};
}

inline void add_multiple(Point& sum, double factor, const Point& a) {
  for (int axis = 0; axis < 3; ++axis) sum[axis] += factor * a[axis];
}

inline Point scaled(const Point& a, const Point& factors) {
  return {a[0] * factors[0], a[1] * factors[1], a[2] * factors[2]};
}

inline double dot(const Point& a, const Point& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

inline Point cross(const Point& a, const Point& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

inline double norm(const Point& a) { return std::sqrt(dot(a, a)); }

inline double squared_distance(const Point& a, const Point& b) {
  const Point step = difference(a, b);
  return dot(step, step);
}

/// The smallest box around the points that were added.
struct Box {
  static constexpr double huge = std::numeric_limits<double>::max();
  Point lower{huge, huge, huge};
  Point upper{-huge, -huge, -huge};

  Box() = default;
  explicit Box(std::span<const Point> points) {
    for (const Point& point : points) add(point);
  }

  void add(const Point& point) {
    for (int axis = 0; axis < 3; ++axis) {
      lower[axis] = std::min(lower[axis], point[axis]);
      upper[axis] = std::max(upper[axis], point[axis]);
    }
  }
  double extent(int axis) const { return upper[axis] - lower[axis]; }
  /// Zero for a point inside.
  double squared_distance(const Point& point) const {
    Point nearest{};
    for (int axis = 0; axis < 3; ++axis) {
      nearest[axis] = std::min(std::max(point[axis], lower[axis]), upper[axis]);
    }
    return mesh::squared_distance(point, nearest);
  }
  bool meets(const Box& other) const {
    for (int axis = 0; axis < 3; ++axis) {
      if (lower[axis] > other.upper[axis] || upper[axis] < other.lower[axis]) return false;
    }
    return true;
  }
  int longest_axis() const {
    const int axis = extent(1) > extent(0) ? 1 : 0;
    return extent(2) > extent(axis) ? 2 : axis;
  }
};

/// A line, triangle or tetrahedron in space.
struct Simplex {
  int corners;
  std::array<Point, 4> at{};

  Simplex(std::span<const Point> points, std::span<const Index> nodes) : corners(count(nodes)) {
    for (int k = 0; k < corners; ++k) at[k] = points[nodes[k]];
  }

  /// Of the first three corners, and as long as twice their area.
  Point normal() const { return cross(difference(at[1], at[0]), difference(at[2], at[0])); }
  double signed_volume() const { return dot(normal(), difference(at[3], at[0])) / 6; }

  double measure() const {
    if (corners == 2) return norm(difference(at[1], at[0]));
    return corners == 3 ? norm(normal()) / 2 : std::abs(signed_volume());
  }

  Point centroid() const {
    Point sum{};
    for (int k = 0; k < corners; ++k) add_multiple(sum, 1.0 / corners, at[k]);
    return sum;
  }

  /// The corners at its ends.
  std::array<int, 2> longest_edge() const {
    std::array<int, 2> ends{0, 1};
    double longest = 0;
    for (int b = 1; b < corners; ++b) {
      for (int a = 0; a < b; ++a) {
        const double length = squared_distance(at[a], at[b]);
        if (length > longest) ends = {a, b};
        longest = std::max(longest, length);
      }
    }
    return ends;
  }

  /// Whether its least height is lost in the rounding of its coordinates.
  bool has_zero_size() const {
    const std::array<int, 2> ends = longest_edge();
    const double length = std::sqrt(squared_distance(at[ends[0]], at[ends[1]]));
    double least = 1e-13 * length + 2e-16 * norm(at[0]);
    for (int k = 2; k < corners; ++k) least *= length;
    return measure() <= least;
  }
};

}  // namespace tutti::mesh
