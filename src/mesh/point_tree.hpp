#pragma once

#include <span>
#include <vector>

#include "mesh/geometry.hpp"

namespace tutti::mesh {

/// Points in nested boxes, each halved across its longest extent: a k-d tree.
class PointTree {
 public:
  explicit PointTree(std::span<const Point> points);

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

 private:
  /// Its descendants follow it, up to `after`. Only a leaf has a range of `order_`.
  struct Branch {
    Box box;
    Index after = 0;
    Index begin = 0;
    Index end = 0;
  };

  void add_branch(std::span<const Point> points, Index begin, Index end);

  std::vector<Index> order_;
  std::vector<Branch> branches_;
};

}  // namespace tutti::mesh
