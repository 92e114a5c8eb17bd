#include "mesh/point_tree.hpp"

#include <algorithm>
#include <numeric>

namespace tutti::mesh {

PointTree::PointTree(std::span<const Point> points) : order_(points.size()) {
  std::iota(order_.begin(), order_.end(), 0);
  if (!points.empty()) add_branch(points, 0, count(points));
}

void PointTree::add_branch(std::span<const Point> points, Index begin, Index end) {
  constexpr Index leaf_points = 12;
  const Index branch = count(branches_);
  Box box;
  for (Index k = begin; k < end; ++k) box.add(points[order_[k]]);
  const bool is_leaf = end - begin <= leaf_points;
  branches_.push_back({box, 0, begin, is_leaf ? end : begin});
  if (!is_leaf) {
    const int axis = box.longest_axis();
    const Index middle = std::midpoint(begin, end);
    std::nth_element(order_.begin() + begin, order_.begin() + middle, order_.begin() + end,
                     [&](Index a, Index b) { return points[a][axis] < points[b][axis]; });
    add_branch(points, begin, middle);
    add_branch(points, middle, end);
  }
  branches_[branch].after = count(branches_);
}

}  // namespace tutti::mesh
