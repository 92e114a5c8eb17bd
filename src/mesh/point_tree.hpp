#pragma once

#include <algorithm>
#include <limits>
#include <span>
#include <utility>
#include <vector>

#include "mesh/geometry.hpp"

namespace tutti::mesh {

/// Points in nested boxes, each halved across its longest extent: a k-d tree.
class PointTree {
 public:
  explicit PointTree(std::span<const Point> points);
  /// Of items that fill these boxes, in place of points.
  explicit PointTree(std::span<const Box> boxes);

  /// Calls `visit(index)` for each point, except those in a box for which `may_hold(box)` is false.
  template <class MayHold, class Visit>
  void search(const MayHold& may_hold, const Visit& visit) const {
    for (Index next = 0; next < count(branches_);) {
      const Branch& branch = branches_[next];
      if (may_hold(branch.box)) {
        for (Index k = branch.begin; k < branch.end; ++k) visit(order_[k]);
        ++next;
      } else {
        next = branch.after;
      }
    }
  }

  /// The item with the least `squared_distance(index)`, which is never less than that of its box
  /// from `point`. The tree must not be empty.
  template <class Distance>
  Index nearest(const Point& point, const Distance& squared_distance) const {
    std::pair<double, Index> best{std::numeric_limits<double>::infinity(), 0};
    descend(0, point, squared_distance, best);
    return best.second;
  }

 private:
  /// Its descendants follow it, up to `after`. Only a leaf has a range of `order_`.
  struct Branch {
    Box box;
    Index after = 0;
    Index begin = 0;
    Index end = 0;
  };

  void add_branch(std::span<const Point> points, Index begin, Index end);

  template <class Distance>
  void descend(Index top, const Point& point, const Distance& squared_distance,
               std::pair<double, Index>& best) const {
    for (Index k = branches_[top].begin; k < branches_[top].end; ++k) {
      best = std::min(best, {squared_distance(order_[k]), order_[k]});
    }
    if (branches_[top].after == top + 1) return;
    const auto away = [&](Index branch) {
      return std::pair(branches_[branch].box.squared_distance(point), branch);
    };
    const auto [near, far] = std::minmax({away(top + 1), away(branches_[top + 1].after)});
    for (const auto& [distance, branch] : {near, far}) {
      if (distance <= best.first) descend(branch, point, squared_distance, best);
    }
  }

  std::vector<Index> order_;
  std::vector<Branch> branches_;
};

}  // namespace tutti::mesh
