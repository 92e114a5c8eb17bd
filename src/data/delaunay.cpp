#include "data/delaunay.hpp"

#include <libqhull_r/libqhull_r.h>

#include <algorithm>
#include <cstdio>
#include <memory>
#include <numeric>
#include <string>

#include "mesh/geometry.hpp"
#include "tutti/errors.hpp"

namespace tutti::data {
namespace {

using mesh::Point;

/// Orthonormal directions that span the points, each toward the furthest from those before it.
std::vector<Point> spanning_directions(std::span<const Point> points, double tolerance) {
  std::vector<Point> rests;
  for (const Point& point : points) rests.push_back(mesh::difference(point, points[0]));
  std::vector<Point> directions;
  while (directions.size() < 3) {
    const Point furthest = *std::max_element(
        rests.begin(), rests.end(), [](auto& a, auto& b) { return mesh::norm(a) < mesh::norm(b); });
    if (mesh::norm(furthest) <= tolerance) break;
    Point& direction = directions.emplace_back();
    mesh::add_multiple(direction, 1 / mesh::norm(furthest), furthest);
    for (Point& rest : rests) mesh::add_multiple(rest, -mesh::dot(rest, direction), direction);
  }
  return directions;
}

/// As few coordinates for each point as there are directions. The axes serve if they can, since to
/// turn a regular grid would blur its ties with rounding.
std::vector<double> flatten(std::span<const Point> points, std::vector<Point> directions) {
  const mesh::Box box(points);
  std::vector<Point> axes;
  for (int axis = 0; axis < 3; ++axis) {
    if (box.extent(axis) > 0) axes.emplace_back()[axis] = 1;
  }
  if (axes.size() == directions.size()) directions = axes;
  const Point middle = mesh::midpoint(box.lower, box.upper);
  const double size = box.extent(box.longest_axis());
  std::vector<double> coordinates;
  for (const Point& point : points) {
    for (const Point& direction : directions) {
      coordinates.push_back(mesh::dot(mesh::difference(point, middle), direction) / size);
    }
  }
  return coordinates;
}

std::vector<Index> segments(const std::vector<double>& coordinates) {
  std::vector<Index> order(coordinates.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&](Index a, Index b) { return coordinates[a] < coordinates[b]; });
  std::vector<Index> ends;
  for (Index k = 1; k < count(order); ++k) ends.insert(ends.end(), {order[k - 1], order[k]});
  return ends;
}

class Qhull {
 public:
  Qhull() { qh_zero(&state_, messages_); }
  Qhull(const Qhull&) = delete;
  Qhull& operator=(const Qhull&) = delete;
  ~Qhull() {
    int blocks_left = 0;
    int bytes_left = 0;
    qh_freeqhull(&state_, False);
    qh_memfreeshort(&state_, &blocks_left, &bytes_left);
    if (messages_ != nullptr) static_cast<void>(std::fclose(messages_));
  }

  std::vector<Index> delaunay(int dimension, std::vector<double>& coordinates) {
    // Simplices only, also where points lie on a common sphere, as those of a grid do.
    std::string command = "qhull d Qt Qbb Qc Qz Q12";
    if (qh_new_qhull(&state_, dimension, count(coordinates) / dimension, coordinates.data(), False,
                     command.data(), nullptr, messages_) != 0) {
      throw InputError(R"(its points cannot be triangulated. Use interpolation = "nearest")");
    }
    std::vector<Index> corners;
    // The list ends with a facet that is none.
    for (const facetT* facet = state_.facet_list; facet->next != nullptr; facet = facet->next) {
      if (facet->upperdelaunay) continue;
      const std::size_t before = corners.size();
      for (int k = 0; k <= dimension; ++k) {
        const Index point = qh_pointid(&state_, SETelemt_(facet->vertices, k, vertexT)->point);
        if (point >= 0 && point < count(coordinates) / dimension) corners.push_back(point);
      }
      // Qz adds a point of its own.
      if (corners.size() != before + dimension + 1) corners.resize(before);
    }
    return corners;
  }

 private:
  std::FILE* messages_ = std::fopen("/dev/null", "w");
  qhT state_{};
};

}  // namespace

mesh::Simplices triangulate(std::span<const Point> points, double tolerance) {
  const std::vector<Point> directions = spanning_directions(points, tolerance);
  std::vector<double> coordinates = flatten(points, directions);
  mesh::Simplices simplices;
  simplices.corners = count(directions) + 1;
  if (directions.empty()) {
    simplices.nodes.push_back(0);
  } else if (directions.size() == 1) {
    simplices.nodes = segments(coordinates);
  } else {
    simplices.nodes = std::make_unique<Qhull>()->delaunay(count(directions), coordinates);
  }
  simplices.tags.resize(simplices.nodes.size() / simplices.corners);
  return simplices;
}

}  // namespace tutti::data
