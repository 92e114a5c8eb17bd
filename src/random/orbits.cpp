#include "random/orbits.hpp"

#include <algorithm>
#include <cmath>

#include "mesh/point_tree.hpp"

namespace tutti::random {
namespace {

/// For each point, its image in the middle of the axis. Empty unless all have one of equal weight.
std::vector<Index> reflection(const mesh::Quadrature& rule, const mesh::PointTree& tree,
                              const mesh::MeshSummary& domain, int axis) {
  const double extent = domain.upper[axis] - domain.lower[axis];
  std::vector<Index> images;
  for (Index i = 0; i < count(rule.points); ++i) {
    mesh::Point image = rule.points[i];
    image[axis] = domain.lower[axis] + domain.upper[axis] - image[axis];
    const auto away = [&](Index k) { return mesh::squared_distance(image, rule.points[k]); };
    const Index found = tree.nearest(image, away);
    const bool is_there = std::sqrt(away(found)) < 1e-13 * extent;
    if (!is_there || std::abs(rule.weights[found] / rule.weights[i] - 1) > 1e-11) return {};
    images.push_back(found);
  }
  return images;
}

}  // namespace

Orbits::Orbits(const mesh::Quadrature& rule, const mesh::MeshSummary& domain) {
  const mesh::PointTree tree(rule.points);
  std::vector<std::vector<Index>> reflections;
  for (int axis = 0; axis < 3; ++axis) reflections.push_back(reflection(rule, tree, domain, axis));
  std::erase(reflections, std::vector<Index>{});
  images = 1 << reflections.size();

  for (Index point = 0; point < count(rule.points); ++point) {
    std::vector<Index> orbit{point};
    for (const std::vector<Index>& reflected : reflections) {
      for (Index k = 0, before = count(orbit); k < before; ++k)
        orbit.push_back(reflected[orbit[k]]);
    }
    if (*std::min_element(orbit.begin(), orbit.end()) < point) continue;
    members.insert(members.end(), orbit.begin(), orbit.end());
    const auto repeats = static_cast<double>(std::count(orbit.begin(), orbit.end(), point));
    weights.push_back(rule.weights[point] / repeats);
  }
}

}  // namespace tutti::random
