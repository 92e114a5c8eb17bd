#pragma once

#include <map>

#include "app/discretisation.hpp"
#include "io/summary.hpp"

namespace tutti::app {

/// What a control comes to on the samples: a solution, with the states that the user wants saved.
struct Outcome : optimize::Solution {
  std::map<GlobalIndex, ensemble::NodalVector> saved_states = {};  ///< Of this group, by sample.
  GlobalIndex cycles = 0;                                          ///< In all.
  int resumed_at = 0;  ///< The cycles that a checkpoint had done.
  std::optional<io::Accuracy> accuracy = {};
};

/// Keeps those of `states`, a range of this group's samples, that the problem saves.
void save_states(const io::Problem& problem, Interval range, const ensemble::Field<double>& states,
                 Outcome& outcome);

/// Solves the states of all samples for a given control, a batch at a time, and adds all that
/// follows from them to `outcome`. Returns false, and adds nothing, if `should_stop` says so after
/// a batch. Collective.
bool add_responses(const io::Problem& problem, const Discretisation& discrete,
                   const ensemble::NodalVector& control, Outcome& outcome, Run& run,
                   const std::function<bool()>& should_stop = {});

/// For a run that has ended before it had the costs.
void leave_unknown(const Discretisation& discrete, Outcome& outcome);

}  // namespace tutti::app
