#pragma once

#include "optimize/options.hpp"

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
  int random_data = 0;        ///< How many of the load and the target are random.
  int space_ranks = 1;
  int sample_groups = 1;
};

/// What it takes on a smooth medium.
double usual_bytes(const Options& options, const LocalSize& size);

/// The options with a budget for the linear solvers: all that they can use well, or as much less
/// as keeps `most_bytes` within `available`. It is never less than they need to go on.
Options with_budget(Options options, const LocalSize& size, double available);

/// What it never exceeds with such options.
double most_bytes(const Options& options, const LocalSize& size);

}  // namespace tutti::optimize
