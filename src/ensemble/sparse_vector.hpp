#pragma once

#include <span>
#include <vector>

#include "ensemble/field.hpp"
#include "ensemble/samples.hpp"
#include "parallel/communicator.hpp"

namespace tutti::ensemble {

/// The values that are not zero of a vector that all samples share, at this rank's owned nodes.
struct SparseVector {
  SparseVector() = default;
  explicit SparseVector(std::span<const double> dense);
  NodalVector dense(Index nodes) const;

  std::vector<Index> rows;  ///< Ascending.
  std::vector<double> values;
};

/// cᵀxⱼ for each of the vectors c. Collective over the space ranks.
template <class Real>
std::vector<SampleValues> products(const parallel::Communicator& space,
                                   std::span<const SparseVector> vectors, const Field<Real>& x,
                                   Index samples);

/// xⱼ += factorsⱼ c.
void add_multiples(const SampleValues& factors, const SparseVector& c, Field<double>& x);

/// Adds up each value over the ranks, in one reduction. Collective.
void sum_each(const parallel::Communicator& ranks, std::span<SampleValues> values);

}  // namespace tutti::ensemble
