#pragma once

#include <vector>

#include "mesh/build.hpp"
#include "random/options.hpp"

namespace tutti::random {

/// The axes along which the mesh is not flat, rising.
std::vector<int> varying_axes(const mesh::MeshSummary& mesh);

/// A domain in the coordinates in which a field's shortest length holds along every axis. All that
/// finds and evaluates the modes works in these, and so knows one length only.
class StretchedDomain {
 public:
  /// `source` must outlive this.
  StretchedDomain(const mesh::MeshSource& source, const Lengths& lengths);

  /// From the mesh's coordinates to these.
  const mesh::Point& factors() const { return factors_; }
  /// Likewise for measures.
  double growth() const { return growth_; }

  // As for `MeshSource`.
  const mesh::MeshSummary& summary() const { return summary_; }
  mesh::Quadrature quadrature(Index points) const;

 private:
  const mesh::MeshSource& source_;
  mesh::MeshSummary summary_;
  mesh::Point factors_{1, 1, 1};
  double growth_ = 1;
};

}  // namespace tutti::random
