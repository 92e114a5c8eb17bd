#pragma once

#include <span>

#include "ensemble/lanes.hpp"
#include "mesh/local_mesh.hpp"

namespace tutti::expression {

/// Where a point lies in the local mesh: at a node, or else at the centroid of a cell or a facet.
/// A node may name the cell or facet as well, from which it is seen.
struct Anchor {
  static constexpr Index none = -1;

  Index node = none;
  Index cell = none;
  Index facet = none;
};

/// Points at which to evaluate. The anchors may be left out unless a `Quantity` takes part.
struct Sites {
  std::span<const mesh::Point> points;
  std::span<const Anchor> anchors = {};

  Index size() const { return count(points); }
};

/// Evaluates one coefficient for one batch, on a tile of points at a time. What depends on the
/// point alone is computed once for a tile, so tiles should be small enough to stay in cache.
class Evaluator {
 public:
  virtual ~Evaluator() = default;

  /// The points and anchors must live until the next call.
  virtual void move_to(const Sites& sites) = 0;
  /// The value at each point, for the samples of a block.
  virtual void evaluate(Index block, std::span<ensemble::Lanes<double>> values) = 0;
  /// The value at each point, of a coefficient that is not random.
  virtual void evaluate(std::span<double> values) = 0;
};

}  // namespace tutti::expression
