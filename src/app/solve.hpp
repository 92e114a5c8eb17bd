#pragma once

#include <filesystem>

#include "app/outcome.hpp"
#include "app/usage.hpp"
#include "io/summary.hpp"

// The path from a problem to its results. `solve` is the whole of it; a caller that wants no files
// makes a Discretisation and calls `optimise`, and perhaps `summarise_solve`. All are collective.
namespace tutti::app {

/// Assembles and solves the problem, and tells the run's reporter of the coefficients' ranges.
/// `on_assembled` is called when the set-up is over.
Outcome optimise(const io::Problem& problem, const Discretisation& discrete, Run& run,
                 const optimize::Observer& observer = {},
                 std::optional<optimize::Iterate> start = {},
                 const std::function<void()>& on_assembled = {});

/// One that tells the run's reporter of each step.
optimize::Observer narrator(const Run& run);

/// All of the summary but its usage and warnings.
io::Summary summarise_solve(const io::Problem& problem, const Discretisation& discrete,
                            const Outcome& outcome, Reporter& reporter);

struct SolveRequest {
  std::filesystem::path output;
  bool resume = false;
};

/// Discretises, optimises with checkpoints, and writes the results, whether converged or not.
io::Summary solve(const io::Problem& problem, const SolveRequest& request, Run& run);

}  // namespace tutti::app
