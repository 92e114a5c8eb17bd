#pragma once

#include "optimize/problem/cost.hpp"

namespace tutti::optimize {

/// Where entry (k, l ≤ k) of a lower triangle is kept.
inline Index packed(Index k, Index l) { return k * (k + 1) / 2 + l; }

/// For each sample, the lower triangle of Fᵀ H F, where F has the fields for its columns and H is
/// the curvature of `cost` without its readings. If there is a `first` column, it stands for
/// H times the first field. The fields must have their ghosts. Collective over the space ranks.
std::vector<SampleValues> gram_matrices(const parallel::NodeMap& nodes, Index samples,
                                        const Expansion& cost,
                                        std::span<const Field<double>> fields,
                                        const Field<double>* first = nullptr);

}  // namespace tutti::optimize
