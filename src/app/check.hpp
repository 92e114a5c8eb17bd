#pragma once

#include "app/run.hpp"
#include "io/problem.hpp"

namespace tutti::app {

struct Sizes {
  GlobalIndex nodes = 0;
  GlobalIndex samples = 0;
  // The peak memory of a rank, as in `MemoryPlan`.
  double usual_bytes = 0;
  double most_bytes = 0;
};

/// Throws the InputError that a solve would. Reports the groups, the sizes and the memory.
Sizes check(const io::Problem& problem, Run& run);

}  // namespace tutti::app
