#include "random/stretched_domain.hpp"

#include <cmath>

#include "mesh/geometry.hpp"

namespace tutti::random {

std::vector<int> varying_axes(const mesh::MeshSummary& mesh) {
  const mesh::Point extents = mesh::difference(mesh.upper, mesh.lower);
  std::vector<int> axes;
  for (int axis = 0; axis < 3; ++axis) {
    if (extents[axis] > 1e-10 * mesh::norm(extents)) axes.push_back(axis);
  }
  return axes;
}

StretchedDomain::StretchedDomain(const mesh::MeshSource& source, const Lengths& lengths)
    : source_(source), summary_(source.summary()) {
  const std::vector<int> axes = varying_axes(summary_);
  for (const int axis : axes) {
    factors_[axis] = lengths.shortest() / lengths[axis];
    // A curved surface would grow unevenly, but any constant gives the same modes.
    growth_ *= std::pow(factors_[axis], 1.0 * summary_.dimension / count(axes));
  }
  summary_.lower = mesh::scaled(summary_.lower, factors_);
  summary_.upper = mesh::scaled(summary_.upper, factors_);
  summary_.measure *= growth_;
}

mesh::Quadrature StretchedDomain::quadrature(Index points) const {
  mesh::Quadrature rule = source_.quadrature(points, factors_);
  for (mesh::Point& point : rule.points) point = mesh::scaled(point, factors_);
  for (double& weight : rule.weights) weight *= growth_;
  return rule;
}

}  // namespace tutti::random
