#pragma once

// This header and its source must also compile as C++17, which older releases of MueLu need.

#include <mpi.h>

#include <vector>

#include "multigrid/levels/prolongator.hpp"

namespace tutti::multigrid {

/// This rank's rows of a matrix whose rows are numbered consecutively over the ranks.
struct ConsecutiveRows {
  std::vector<Index> starts{0};
  std::vector<GlobalIndex> columns;
  std::vector<double> values;
};

/// One level of MueLu's smoothed aggregation. Rows that hold only a diagonal get an empty row.
/// If nothing can be aggregated there are no coarse nodes. Collective.
Prolongator smoothed_aggregation(MPI_Comm ranks, const ConsecutiveRows& matrix);

}  // namespace tutti::multigrid
