#pragma once

// The two ways to a stated accuracy, and what they share. All but `tell_error` are collective.

#include "app/accuracy/accurate_solve.hpp"

namespace tutti::app {

/// By a `Combination` of solves on several meshes.
Outcome combine(const io::Problem& problem, Discretisation& discrete, Run& run,
                const Checkpointing& checkpointing);
/// By doubling the samples of one solve, each time from the control before.
Outcome grow(const io::Problem& problem, Discretisation& discrete, Run& run,
             const Checkpointing& checkpointing);

/// Fewer doublings may all have changed little by chance.
inline constexpr int fewest_doublings = 2;

/// Empty unless there is one to resume.
io::Ledger stored_ledger(const Checkpointing& checkpointing, const Reporter& reporter);
/// Takes the cycles that were done, which each ledger ends with.
GlobalIndex take_cycles(io::Ledger& ledger);
void tell_error(const std::vector<io::Accuracy::Level>& levels, double error, const Run& run);

}  // namespace tutti::app
