#pragma once

#include <memory>

#include "api/placed_entries.hpp"
#include "multigrid/system.hpp"

// A caller's matrices in the storage of the multigrid.
namespace tutti::api {

using PatternPointer = std::shared_ptr<const ensemble::Pattern>;

/// The first matrix, on a pattern in general storage that holds its entries.
ensemble::SharedMatrix shared_matrix(const PlacedEntries& entries, PatternPointer pattern);

/// The matrix of each sample, likewise.
ensemble::EnsembleMatrix<double> ensemble_matrix(const PlacedEntries& entries,
                                                 PatternPointer pattern, Index samples);

/// `matrix`, in symmetric storage if it is symmetric to rounding, and otherwise with its transpose.
/// Its pattern is structurally symmetric, and `numbering` finds the local nodes. Collective.
multigrid::Stiffness<double> to_stiffness(ensemble::EnsembleMatrix<double> matrix,
                                          const parallel::NodeMap& nodes,
                                          const Numbering& numbering);

}  // namespace tutti::api
