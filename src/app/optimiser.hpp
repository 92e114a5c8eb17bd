#pragma once

#include "app/outcome.hpp"
#include "optimize/control_kind.hpp"

namespace tutti::app {

/// Assembles and solves problems on one discretisation, which must outlive it. They may differ in
/// their options. All functions are collective.
class Optimiser {
 public:
  explicit Optimiser(const Discretisation& discrete)
      : discrete_(discrete), solver_(optimize::stated_kind(discrete.memory().options).solver()) {}

  /// Does what a solve would otherwise begin with, and tells of the coefficients' ranges.
  void set_up(const Reporter& reporter);
  /// With actuators, it finds only their values.
  Outcome find_control(const io::Problem& problem, const optimize::Observer& observer = {},
                       std::optional<optimize::Iterate> start = {});
  /// Adds what the states of those values come to.
  void complete(const io::Problem& problem, Outcome& outcome, Run& run,
                const optimize::Observer& observer = {}) const;

 private:
  optimize::Batches batches() const;

  const Discretisation& discrete_;
  std::unique_ptr<optimize::ControlSolver> solver_;
};

/// All the steps of an `Optimiser`.
Outcome optimise(const io::Problem& problem, const Discretisation& discrete, Run& run,
                 const optimize::Observer& observer = {});

/// An observer that tells the run's reporter of each step.
optimize::Observer narrator(Run& run);

}  // namespace tutti::app
