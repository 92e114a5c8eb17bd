#pragma once

#include <memory>

#include "multigrid/levels/interpolation.hpp"
#include "multigrid/vector.hpp"

namespace tutti::multigrid {

/// Each sample's own values for the entries of a prolongation.
using OwnWeights = Field<float>;

/// P and Pᵀ between two levels. They serve every sample that has no weights of its own.
/// All functions are collective over the space ranks.
struct Transfer {
  std::shared_ptr<const parallel::NodeMap> fine;
  std::shared_ptr<const parallel::NodeMap> coarse;
  SparseRows prolongation;  ///< A row for each local fine node.
  SparseRows restriction;   ///< A row for each local coarse node, reading owned fine nodes only.

  /// Whether a fine node is itself a coarse one.
  bool keeps(Index node) const {
    const Index first = prolongation.starts[node];
    return prolongation.starts[node + 1] == first + 1 &&
           coarse->ids()[prolongation.columns[first]] == fine->ids()[node];
  }

  /// Pᵀr and P x at the owned nodes.
  NodalVector restricted(const NodalVector& r) const;
  NodalVector prolonged(NodalVector x) const;

  Field<double> restricted(const Field<double>& r, const OwnWeights* own = nullptr) const;

  /// to = Pᵀ from.
  template <class Real>
  void restrict(std::span<const Field<Real>> from, std::span<Field<Real>> to,
                const OwnWeights* own = nullptr) const;
  /// to += P from.
  template <class Real>
  void add_prolonged(std::span<Field<Real>> from, std::span<Field<Real>> to,
                     const OwnWeights* own = nullptr) const;
};

/// Row `row` of `matrix` times `x`, whose values are doubles or lanes of Real.
template <class Real, class Value>
[[gnu::always_inline]] inline Value row_times(const SparseRows& matrix, Index row, const Value* x) {
  Value total{};
  for (Index e = matrix.starts[row]; e < matrix.starts[row + 1]; ++e) {
    total += static_cast<Real>(matrix.weights[e]) * x[matrix.columns[e]];
  }
  return total;
}

}  // namespace tutti::multigrid
