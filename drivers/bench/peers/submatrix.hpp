#pragma once

#include "bench/peers/sparse.hpp"
#include "ensemble/matrix.hpp"

namespace tutti::bench {

/// Some of the mesh's nodes, numbered in their order.
struct Subset {
  template <class Predicate>
  Subset(Index size, const Predicate& includes) : positions(size, -1) {
    for (Index i = 0; i < size; ++i) {
      if (!includes(i)) continue;
      positions[i] = count(nodes);
      nodes.push_back(i);
    }
  }

  std::vector<Index> nodes;
  std::vector<Index> positions;  ///< For each node of the mesh; -1 if it is left out.
};

/// Some rows and columns of a pattern, and the slot that each of their entries has there.
struct Submatrix {
  /// With `values`, it leaves out the entries that are zero.
  Submatrix(const ensemble::Pattern& pattern, const Subset& rows, const Subset& columns,
            const Vector& values = {});

  Vector values_of(const ensemble::EnsembleMatrix<double>& a, Index sample) const;

  SparseMatrix matrix;
  std::vector<Index> slots;
};

SparseMatrix part_of(const ensemble::SharedMatrix& a, const Subset& rows, const Subset& columns);
/// That part of the identity.
SparseMatrix selection(const Subset& rows, const Subset& columns);

}  // namespace tutti::bench
