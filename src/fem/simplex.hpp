#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <span>

#include "mesh/geometry.hpp"

namespace tutti::fem {

/// A point, segment, triangle or tetrahedron in space, with the P1 basis of its corners.
class Simplex {
 public:
  using Matrix = std::array<std::array<double, 4>, 4>;

  /// From `Simplices::places`: across a periodic side, the nodes would give another shape.
  Simplex(const mesh::LocalMesh& mesh, std::span<const Index> places)
      : points_(mesh.points.data()), places_(places), is_revolved_(mesh.is_axisymmetric) {}

  mesh::Point centroid() const {
    mesh::Point sum{};
    for (const Index place : places_) {
      for (int axis = 0; axis < 3; ++axis) sum[axis] += points_[place][axis];
    }
    return {sum[0] / corners(), sum[1] / corners(), sum[2] / corners()};
  }

  /// A point has measure one. On an axisymmetric mesh it is that of the ring.
  double measure() const { return ring() * flat_measure(); }

  double longest_edge() const {
    double longest = 0;
    for (int a = 1; a < corners(); ++a) {
      for (int b = 0; b < a; ++b) longest = std::max(longest, mesh::norm(edge(a, b)));
    }
    return longest;
  }

  /// grad φa for each corner.
  std::array<mesh::Point, 4> gradients() const {
    // Each is normal to the opposite side, and rises by one from there to its corner.
    std::array<Vector, 4> result{};
    for (int a = 0; a < corners(); ++a) {
      const auto other = [&](int k) { return (a + k) % corners(); };
      const Vector rise = edge(other(1), a);
      Vector normal = rise;
      if (corners() > 2) {
        const Vector side = edge(other(1), other(2));
        normal =
            mesh::cross(side, corners() == 4 ? edge(other(1), other(3)) : mesh::cross(rise, side));
      }
      mesh::add_multiple(result[a], 1 / mesh::dot(normal, rise), normal);
    }
    return result;
  }

  /// ∫ φa φb for different corners a and b. For a = b it is twice that.
  double mass() const { return measure() / (corners() * (corners() + 1)); }

  /// ∫ grad φa · grad φb. An entry that is zero but for rounding, as across a right angle, is made
  /// exactly zero, and the rows still sum to zero.
  Matrix stiffness() const {
    constexpr double rounding = 1e-11;
    const std::array<Vector, 4> slopes = scaled_gradients();
    const int factorial = corners() == 4 ? 6 : corners() - 1;
    const double scale = ring() / (factorial * factorial * flat_measure());
    std::array<double, 4> squares{};
    for (int a = 0; a < corners(); ++a) squares[a] = mesh::dot(slopes[a], slopes[a]);

    Matrix matrix{};
    for (int a = 1; a < corners(); ++a) {
      for (int b = 0; b < a; ++b) {
        const double product = mesh::dot(slopes[a], slopes[b]);
        if (std::abs(product) <= rounding * std::min(squares[a], squares[b])) continue;
        matrix[a][b] = matrix[b][a] = scale * product;
        matrix[a][a] -= matrix[a][b];
        matrix[b][b] -= matrix[a][b];
      }
    }
    return matrix;
  }

 private:
  using Vector = mesh::Point;

  int corners() const { return count(places_); }
  double ring() const {
    return is_revolved_ ? 2 * std::numbers::pi * std::max(centroid()[0], 0.0) : 1;
  }
  double flat_measure() const {
    switch (corners()) {
      case 1:
        return 1;
      case 2:
        return mesh::norm(edge(0, 1));
      case 3:
        return mesh::norm(mesh::cross(edge(0, 1), edge(0, 2))) / 2;
      default:
        return std::abs(mesh::dot(mesh::cross(edge(0, 1), edge(0, 2)), edge(0, 3))) / 6;
    }
  }
  Vector edge(int from, int to) const {
    return mesh::difference(points_[places_[to]], points_[places_[from]]);
  }

  /// The gradients times d! × measure, up to a rotation that they share. Only their dot products
  /// matter, so a triangle may lie in any plane.
  std::array<Vector, 4> scaled_gradients() const {
    if (corners() == 2) return {Vector{-1, 0, 0}, Vector{1, 0, 0}};
    if (corners() == 3) return {edge(1, 2), edge(2, 0), edge(0, 1)};
    return {mesh::cross(edge(1, 3), edge(1, 2)), mesh::cross(edge(0, 2), edge(0, 3)),
            mesh::cross(edge(0, 3), edge(0, 1)), mesh::cross(edge(0, 1), edge(0, 2))};
  }

  const mesh::Point* points_;
  std::span<const Index> places_;
  bool is_revolved_;
};

}  // namespace tutti::fem
