#include "data/scattered.hpp"

#include <fmt/core.h>

#include "data/delaunay.hpp"
#include "data/projection.hpp"
#include "mesh/point_tree.hpp"
#include "mesh/position.hpp"
#include "tutti/errors.hpp"

namespace tutti::data {
namespace {

using mesh::Point;

/// With zero along the other axes.
Point along(const std::vector<int>& axes, const Point& point) {
  Point kept{};
  for (const int axis : axes) kept[axis] = point[axis];
  return kept;
}

class NearestInterpolation final : public Interpolation {
 public:
  explicit NearestInterpolation(const PointTable& table)
      : axes_(table.axes), points_(table.points), tree_(points_) {}

  void weigh(const Point& point, const Anchor& /*anchor*/,
             std::vector<Weight>& weights) const override {
    const Point at = along(axes_, point);
    const auto squared_distance = [&](Index k) { return mesh::squared_distance(at, points_[k]); };
    weights.push_back({tree_.nearest(at, squared_distance), 1});
  }

 private:
  std::vector<int> axes_;
  std::vector<Point> points_;
  mesh::PointTree tree_;
};

class LinearInterpolation final : public Interpolation {
 public:
  explicit LinearInterpolation(const PointTable& table)
      : axes_(table.axes),
        points_(table.points),
        box_(points_),
        tolerance_(1e-6 * mesh::norm(mesh::difference(box_.upper, box_.lower))),
        simplices_(triangulate(points_, tolerance_)),
        tree_(boxes()) {}

  void weigh(const Point& point, const Anchor& /*anchor*/,
             std::vector<Weight>& weights) const override {
    const Projection found = locate(along(axes_, point));
    if (!reaches(found)) {
      throw InputError(fmt::format(
          "the point {} lies outside the data. Linear interpolation reaches only the convex hull "
          "of the table's {} points, which lie from {} to {}. Check their units, add points "
          "around the domain, or set interpolation = \"nearest\"",
          mesh::position(point), points_.size(), mesh::position(box_.lower),
          mesh::position(box_.upper)));
    }
    for (int k = 0; k < found.size; ++k) weights.push_back({found.corners[k], found.weights[k]});
  }

 private:
  std::vector<mesh::Box> boxes() const {
    std::vector<mesh::Box> all(simplices_.size());
    for (Index s = 0; s < simplices_.size(); ++s) {
      for (const Index corner : simplices_[s]) all[s].add(points_[corner]);
    }
    return all;
  }

  bool reaches(const Projection& found) const {
    return found.squared_distance <= tolerance_ * tolerance_;
  }

  /// The nearest point of the hull. It is quicker to find a simplex around the point, if one is.
  Projection locate(const Point& point) const {
    Projection found;
    tree_.search(
        [&](const mesh::Box& box) { return !reaches(found) && box.squared_distance(point) == 0; },
        [&](Index s) {
          if (reaches(found)) return;
          const Projection tried = project(point, points_, simplices_[s]);
          if (tried.is_inside()) found = tried;
        });
    if (reaches(found)) return found;
    const auto onto = [&](Index s) { return project_inside(point, points_, simplices_[s]); };
    return onto(tree_.nearest(point, [&](Index s) { return onto(s).squared_distance; }));
  }

  std::vector<int> axes_;
  std::vector<Point> points_;
  mesh::Box box_;
  double tolerance_;  ///< A table's coordinates are rounded, and so is its hull.
  mesh::Simplices simplices_;
  mesh::PointTree tree_;
};

}  // namespace

std::shared_ptr<const Interpolation> interpolate_scattered(const PointTable& table,
                                                           Measurements::Method method) {
  if (method == Measurements::Method::nearest) return std::make_shared<NearestInterpolation>(table);
  return std::make_shared<LinearInterpolation>(table);
}

}  // namespace tutti::data
