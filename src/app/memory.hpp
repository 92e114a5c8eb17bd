#pragma once

#include <string>

#include "app/layout.hpp"
#include "optimize/solve.hpp"
#include "parallel/communicator.hpp"

namespace tutti::app {

/// What the memory of a run depends on.
struct Workload {
  ProblemSize size;
  optimize::Options options;
  double cells_per_node = 0;
  double stencil = 0;         ///< Neighbours of a node, itself included.
  double slots_per_node = 0;  ///< Stored values of a stiffness matrix.
  int random_data = 0;        ///< As in `optimize::LocalSize`.
  optimize::Traits traits = {};
  int readings = 0;
  bool has_target = true;
  int sample_width = 0;
  GlobalIndex batch = 0;  ///< The samples that a group takes at once; 0 if it holds all.
  double start_up_bytes = 0;
  // Once the mesh and the random inputs are made, the most that any rank has, holds and has held.
  double nodes_per_rank = 0;
  double held_bytes = 0;
  double set_up_peak_bytes = 0;
};

/// The peak resident size of one rank, start-up included.
struct MemoryPlan {
  double usual_bytes = 0;
  double most_bytes = 0;      ///< Whatever the solver needs to adapt to.
  optimize::Options options;  ///< The workload's, with the budget that makes this so.
  GlobalIndex batch = 0;      ///< The workload's; with actuators it is chosen here.
};

/// Keeps the most within `available` bytes if it can.
MemoryPlan plan_memory(const Workload& work, int ranks, int sample_groups, double available);

/// The memory that each of the present ranks can have, and what sets it.
struct Allowance {
  double bytes_per_rank = 0;
  int ranks_per_host = 1;  ///< Those that share the limit; 0 if each process has its own.
  std::string source;
};

/// That of the rank with least. Collective.
Allowance find_allowance(const parallel::Communicator& ranks);

/// Empty if the work fits. Otherwise it says what the work needs, and on how many ranks it fits.
std::string shortfall(const Workload& work, int ranks, int sample_groups,
                      const Allowance& allowance);

/// As in "1.25 GB".
std::string format_bytes(double bytes);

}  // namespace tutti::app
