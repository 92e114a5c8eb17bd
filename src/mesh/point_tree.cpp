#include "mesh/point_tree.hpp"

#include <algorithm>
#include <numeric>

namespace tutti::mesh {
namespace {

std::vector<Point> middles_of(std::span<const Box> boxes) {
  std::vector<Point> middles;
  for (const Box& box : boxes) middles.push_back(midpoint(box.lower, box.upper));
  return middles;
}

}  // namespace

PointTree::PointTree(std::span<const Point> points) : order_(points.size()) {
  std::iota(order_.begin(), order_.end(), 0);
  if (!points.empty()) add_branch(points, 0, count(points));
}

PointTree::PointTree(std::span<const Box> boxes) : PointTree(middles_of(boxes)) {
  // Children follow their parent, so they are widened before it.
  for (Index b = count(branches_) - 1; b >= 0; --b) {
    Branch& branch = branches_[b];
    const auto include = [&](const Box& box) {
      branch.box.add(box.lower);
      branch.box.add(box.upper);
    };
    for (Index k = branch.begin; k < branch.end; ++k) include(boxes[order_[k]]);
    for (Index child = b + 1; child < branch.after; child = branches_[child].after) {
      include(branches_[child].box);
    }
  }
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
