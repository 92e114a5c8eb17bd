#pragma once

#include "optimize/solve.hpp"

// The bytes that `solve` adds on one rank to those of the discrete problem and its hierarchy.
namespace tutti::optimize {

/// A rank's part of a problem.
struct LocalSize {
  int dimension = 0;
  double all_nodes = 0;
  double nodes = 0;
  double samples = 0;         ///< Rounded up to whole blocks.
  double slots_per_node = 0;  ///< Stored values of a stiffness matrix.
  double stencil = 0;         ///< Neighbours of a node, itself included.
  int random_data = 0;        ///< Fields that are random: the load, the target, and others.
  int space_ranks = 1;
  int sample_groups = 1;
  Traits traits = {};
};

/// What it takes on a smooth medium.
double usual_bytes(const Options& options, const LocalSize& size);

/// The options with a budget for the linear solvers: all that they can use well, or as much less
/// as keeps `most_bytes` within `available`. It is never less than they need to go on.
Options with_budget(Options options, const LocalSize& size, double available);

/// What it never exceeds with such options.
double most_bytes(const Options& options, const LocalSize& size);

/// How the samples of a group pass when they need not all be held.
struct BatchPlan {
  double samples = 0;
  double factor_entries = 0;  ///< As in `Options`.
  double bytes = 0;           ///< For the responses, and the fields and factors of a batch.
};
/// For `readings` sensors and limits. `size` has all the samples of the group.
BatchPlan plan_batches(const Options& options, const LocalSize& size, int readings, bool has_target,
                       double available);

}  // namespace tutti::optimize
