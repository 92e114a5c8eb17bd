#pragma once

#include <filesystem>

#include "app/discretisation.hpp"
#include "app/usage.hpp"
#include "io/summary.hpp"
#include "optimize/solve.hpp"

// The path from a problem to its results. `solve` is the whole of it; a caller that wants no files
// makes a Discretisation and calls `optimise`, and perhaps `summarise`. All are collective.
namespace tutti::app {

/// Solves the problem with the operators `discrete.assemble(discrete.share())`.
optimize::Solution optimise(const io::Problem& problem, const Discretisation& discrete,
                            fem::DiscreteProblem operators, const optimize::Observer& observer = {},
                            std::optional<optimize::Iterate> start = {});

/// All of the summary but its usage and warnings.
io::Summary summarise(const io::Problem& problem, const Discretisation& discrete,
                      const optimize::Solution& solution, Reporter& reporter);

struct SolveRequest {
  std::filesystem::path output;
  bool resume = false;
};

/// Discretises, optimises with checkpoints, and writes the results, whether converged or not.
io::Summary solve(const io::Problem& problem, const SolveRequest& request, Run& run);

}  // namespace tutti::app
