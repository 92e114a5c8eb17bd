#pragma once

#include <filesystem>

#include "app/optimiser.hpp"
#include "app/usage.hpp"
#include "io/summary.hpp"

// The path from a problem to its results. All functions are collective.
namespace tutti::app {

/// All of the summary but its usage and warnings.
io::Summary summarise_solve(const io::Problem& problem, const Discretisation& discrete,
                            const Outcome& outcome, Reporter& reporter);

struct SolveRequest {
  std::filesystem::path output;
  bool resume = false;
};

/// What a solve takes from the one before, if it is there, and leaves for the next.
struct Legacy {
  std::unique_ptr<Discretisation> discrete;
  std::unique_ptr<Optimiser> optimiser;
  std::optional<optimize::Iterate> guess;
  bool is_wanted = false;  ///< If not, the solver's memory is freed before the results are written.
};

/// Discretises, optimises with checkpoints, and writes the results, whether converged or not.
io::Summary solve(const io::Problem& problem, const SolveRequest& request, Run& run,
                  Legacy& legacy);
io::Summary solve(const io::Problem& problem, const SolveRequest& request, Run& run);

}  // namespace tutti::app
