#pragma once

#include <span>

#include "ensemble/matrix.hpp"
#include "ensemble/samples.hpp"
#include "parallel/node_map.hpp"

namespace tutti::ensemble {

/// Row `row` of `matrix` times the values that `column(k)` gives.
template <class Real, class Column>
[[gnu::always_inline]] inline Lanes<Real> row_times(const SharedMatrix& matrix, Index row,
                                                    const Column& column) {
  const Pattern& pattern = *matrix.pattern;
  Lanes<Real> total{};
  for (Index e = pattern.starts[row]; e < pattern.starts[row + 1]; ++e) {
    total += static_cast<Real>(matrix.values[e]) * column(pattern.columns[e]);
  }
  return total;
}

template <class Real, class Column>
[[gnu::always_inline]] inline Lanes<Real> row_times(const EnsembleMatrix<Real>& matrix, Index block,
                                                    Index row, const Column& column) {
  const Pattern& pattern = *matrix.pattern;
  const Lanes<Real>* values = matrix.values[block];
  Lanes<Real> total{};
  for (Index e = pattern.starts[row]; e < pattern.starts[row + 1]; ++e) {
    total += values[pattern.slots[e]] * column(pattern.columns[e]);
  }
  return total;
}

/// The product at the owned nodes; `x` must have its ghosts.
NodalVector multiply(const SharedMatrix& matrix, const NodalVector& x);
NodalVector row_sums(const SharedMatrix& matrix);

/// Extends values at the owned nodes by their ghosts. Collective over the space ranks.
NodalVector with_ghosts(const parallel::NodeMap& nodes, NodalVector owned);

/// xᵀy over the owned nodes of all space ranks. Collective.
double dot(const parallel::NodeMap& nodes, const NodalVector& x, const NodalVector& y);
/// Σⱼ aⱼ bⱼ over the samples of all groups. Collective.
double dot(const parallel::Communicator& groups, const SampleValues& a, const SampleValues& b);

/// Σⱼ weightsⱼ xⱼ in the first `rows` rows. Collective over the groups.
template <class Real>
NodalVector weighted_sum(const parallel::Communicator& groups, const SampleValues& weights,
                         const Field<Real>& x, Index rows);

/// A copy in precision To.
template <class To, class From>
Field<To> copy_of(const Field<From>& field);

/// The listed samples, side by side. Spare lanes repeat the last, or are zero.
enum class SpareLanes { zero, repeat };
Field<double> gather(const Field<double>& field, std::span<const Index> samples, SpareLanes spare);
inline NodalData gather(const NodalData& data, std::span<const Index> samples) {
  return {data.shared, gather(data.random, samples, SpareLanes::repeat)};
}
/// Writes what `gather` took back in its place.
void scatter(const Field<double>& gathered, std::span<const Index> samples, Field<double>& field);

}  // namespace tutti::ensemble
