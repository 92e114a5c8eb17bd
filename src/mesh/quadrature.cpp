#include "mesh/quadrature.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>

#include "mesh/geometry.hpp"

namespace tutti::mesh {
namespace {

struct Abscissa {
  double at;
  double weight;
};

/// Point k of the n-point Gauss-Legendre rule on [0, 1], by Newton's method.
Abscissa gauss_legendre(int k, int n) {
  double x = -std::cos(std::numbers::pi * (k + 0.75) / (n + 0.5));
  double slope = 0;
  for (int iteration = 0; iteration < 6; ++iteration) {
    double value = 1;
    double lower = 0;
    for (int j = 0; j < n; ++j) {
      lower = std::exchange(value, ((2 * j + 1) * x * value - j * lower) / (j + 1));
    }
    slope = n * (x * value - lower) / (x * x - 1);
    x -= value / slope;
  }
  return {(1 + x) / 2, 1 / ((1 - x * x) * slope * slope)};
}

/// About `points` on [0, length], in panels, since very high orders crowd the ends for no gain.
std::vector<Abscissa> line_rule(double points, double length) {
  const int panels = static_cast<int>(std::ceil(points / 64));
  const int order = std::max(static_cast<int>(std::lround(points / panels)), 1);
  const double width = length / panels;
  std::vector<Abscissa> rule;
  for (int panel = 0; panel < panels; ++panel) {
    for (int k = 0; k < order; ++k) {
      const Abscissa unit = gauss_legendre(k, order);
      rule.push_back({width * (panel + unit.at), width * unit.weight});
    }
  }
  return rule;
}

/// Numbers in the proportions of `aspect`, but at least 1, whose product is `points`.
Point points_along(int dimension, double points, const Point& aspect) {
  std::array<int, 3> axes{0, 1, 2};
  std::stable_sort(axes.begin(), axes.begin() + dimension,
                   [&](int a, int b) { return aspect[a] < aspect[b]; });
  Point along{};
  for (int k = 0; k < dimension; ++k) {
    double volume = 1;
    for (int later = k + 1; later < dimension; ++later)
      volume *= aspect[axes[later]] / aspect[axes[k]];
    along[axes[k]] = std::max(1.0, std::pow(points / volume, 1.0 / (dimension - k)));
    points /= along[axes[k]];
  }
  return along;
}

struct Mass {
  Point at;
  double weight;
};

void add_masses(const Simplex& simplex, double weight, double heaviest, std::vector<Mass>& masses) {
  if (weight <= heaviest) {
    masses.push_back({simplex.centroid(), weight});
    return;
  }
  const std::array<int, 2> ends = simplex.longest_edge();
  for (const int end : ends) {
    Simplex half = simplex;
    half.at[end] = midpoint(simplex.at[ends[0]], simplex.at[ends[1]]);
    add_masses(half, weight / 2, heaviest, masses);
  }
}

/// Cuts the masses at their centre, across their longest extent, until there are `clusters`.
void add_clusters(std::span<Mass> masses, Index clusters, Quadrature& rule) {
  Box box;
  Point moment{};
  double weight = 0;
  for (const Mass& mass : masses) {
    box.add(mass.at);
    add_multiple(moment, mass.weight, mass.at);
    weight += mass.weight;
  }
  const Point centre{moment[0] / weight, moment[1] / weight, moment[2] / weight};
  const int axis = box.longest_axis();
  double lower_weight = 0;
  const auto upper = std::partition(masses.begin(), masses.end(), [&](const Mass& mass) {
    const bool is_lower = mass.at[axis] < centre[axis];
    lower_weight += is_lower ? mass.weight : 0;
    return is_lower;
  });
  if (clusters == 1 || upper == masses.begin() || upper == masses.end()) {
    rule.points.push_back(centre);
    rule.weights.push_back(weight);
    return;
  }
  const auto share = static_cast<Index>(std::lround(clusters * lower_weight / weight));
  const Index lower_clusters = std::clamp(share, 1, clusters - 1);
  add_clusters({masses.begin(), upper}, lower_clusters, rule);
  add_clusters({upper, masses.end()}, clusters - lower_clusters, rule);
}

}  // namespace

Quadrature gauss_quadrature(int dimension, const std::vector<Point>& cubes, double side,
                            Index points, const Point& aspect) {
  const Point along = points_along(dimension, static_cast<double>(points) / count(cubes), aspect);
  Quadrature rule{cubes, std::vector<double>(cubes.size(), 1)};
  for (int axis = 0; axis < dimension; ++axis) {
    const std::vector<Abscissa> line = line_rule(along[axis], side);
    Quadrature product;
    for (Index k = 0; k < count(rule.points); ++k) {
      for (const Abscissa& abscissa : line) {
        product.points.emplace_back(rule.points[k])[axis] += abscissa.at;
        product.weights.push_back(rule.weights[k] * abscissa.weight);
      }
    }
    rule = std::move(product);
  }
  return rule;
}

Quadrature cluster_quadrature(const LocalMesh& whole, double measure, Index points,
                              const Point& stretch) {
  constexpr double masses_per_cluster = 16;
  std::vector<Mass> masses;
  masses.reserve(whole.cells.size());
  for (Index cell = 0; cell < whole.cells.size(); ++cell) {
    Simplex simplex(whole.points, whole.cells[cell]);
    const double weight = simplex.measure();
    for (Point& corner : simplex.at) corner = scaled(corner, stretch);
    add_masses(simplex, weight, measure / points / masses_per_cluster, masses);
  }
  Quadrature rule;
  add_clusters(masses, points, rule);
  const Point shrink{1 / stretch[0], 1 / stretch[1], 1 / stretch[2]};
  for (Point& point : rule.points) point = scaled(point, shrink);
  return rule;
}

}  // namespace tutti::mesh
