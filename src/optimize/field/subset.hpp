#pragma once

#include "optimize/field/task.hpp"

namespace tutti::optimize {

/// Some of this group's samples, gathered into a problem of their own. Those with g' = 0 have no
/// adjoint and no say in the optimum, so they can be left out. All functions are collective.
struct Subset {
  /// `chosen` ascends.
  Subset(const FieldProblem& whole, std::vector<Index> chosen, const Point& all);

  /// Puts the point back among the others, whose adjoints become zero.
  void put_back(Point& all) const;
  /// Puts only the states back.
  void restore_states(Point& all) const {
    ensemble::scatter(point.x.state(), samples, all.x.state());
  }

  const std::vector<Index> samples;
  const FieldProblem problem;
  Point point;
};

}  // namespace tutti::optimize
