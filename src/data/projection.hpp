#pragma once

#include <algorithm>
#include <array>
#include <limits>
#include <span>

#include "mesh/geometry.hpp"

namespace tutti::data {

/// A point of a simplex, or of the line, plane or space that the simplex spans.
struct Projection {
  int size = 0;
  std::array<Index, 4> corners{};
  std::array<double, 4> weights{};  ///< Of the corners. They sum to 1.
  /// From the point that was projected; infinite if the simplex is flat.
  double squared_distance = std::numeric_limits<double>::infinity();

  bool is_inside() const { return *std::min_element(weights.begin(), weights.end()) >= 0; }
};

/// The nearest point of what the `corners`, which index `points`, span. By Gram and Schmidt.
inline Projection project(const mesh::Point& point, std::span<const mesh::Point> points,
                          std::span<const Index> corners) {
  constexpr double flat = 1e-9;
  const int edges = count(corners) - 1;
  // The edges from the first corner and then the point, each less its parts along those before it.
  std::array<mesh::Point, 4> rests{};
  std::array<std::array<double, 3>, 4> parts{};
  for (int k = 0; k <= edges; ++k) {
    rests[k] = mesh::difference(k < edges ? points[corners[k + 1]] : point, points[corners[0]]);
    const double whole = mesh::dot(rests[k], rests[k]);
    for (int j = 0; j < k; ++j) {
      parts[k][j] = mesh::dot(rests[k], rests[j]) / mesh::dot(rests[j], rests[j]);
      mesh::add_multiple(rests[k], -parts[k][j], rests[j]);
    }
    if (k < edges && mesh::dot(rests[k], rests[k]) <= flat * flat * whole) return {};
  }
  Projection found{edges + 1, {}, {1}, mesh::dot(rests[edges], rests[edges])};
  std::copy(corners.begin(), corners.end(), found.corners.begin());
  for (int j = edges - 1; j >= 0; --j) {
    found.weights[j + 1] = parts[edges][j];
    for (int k = j + 1; k < edges; ++k) found.weights[j + 1] -= parts[k][j] * found.weights[k + 1];
    found.weights[0] -= found.weights[j + 1];
  }
  return found;
}

/// The nearest point of the simplex itself.
inline Projection project_inside(const mesh::Point& point, std::span<const mesh::Point> points,
                                 std::span<const Index> corners) {
  const Projection spanned = project(point, points, corners);
  if (spanned.is_inside()) return spanned;
  Projection nearest;
  for (int k = 0; k < spanned.size; ++k) {
    if (spanned.weights[k] >= 0) continue;
    std::array<Index, 4> others = spanned.corners;
    others[k] = corners.back();
    const Projection on_face =
        project_inside(point, points, std::span(others).first(spanned.size - 1));
    if (on_face.squared_distance < nearest.squared_distance) nearest = on_face;
  }
  return nearest;
}

}  // namespace tutti::data
