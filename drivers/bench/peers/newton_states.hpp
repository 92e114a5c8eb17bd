#pragma once

#include <atomic>

#include "bench/peers/free_node_system.hpp"
#include "bench/peers/sample_solvers.hpp"

namespace tutti::bench {

/// Solves  Aⱼ y + Nⱼ(y) = load  by a damped Newton method. Each sample starts from its state at the
/// optimiser's last iterate, and keeps its factor for as long as the steps shrink fast. Threads may
/// work on different samples at once.
class NewtonStates {
 public:
  /// Both must outlive it, and the solvers must be direct.
  NewtonStates(const FreeNodeSystem& system, SampleSolvers& solvers);

  void set_stiffness(Index sample, Vector values);

  /// The state, to rounding. Its values are not numbers if the method fails.
  const Vector& find(Index sample, const Vector& load);
  /// Makes the states that were last found those of the optimiser's iterate.
  void accept();
  const Vector& accepted(Index sample) const { return samples_[sample].accepted; }
  /// Leaves the solver with the exact Jacobian there, as derivatives need it.
  void factor_at_accepted(Index sample);

  GlobalIndex solves() const { return solves_; }

 private:
  struct Sample {
    Vector stiffness;
    Vector accepted;
    Vector found;
    Vector factored_at;  ///< Empty before the first factorisation.
  };

  void factor_at(Index sample, const Vector& state);
  /// The Newton step from `state`, by whichever factor the sample has.
  Vector correction(Index sample, const Vector& load, const Vector& state);
  /// Moves `state` to the solution, and says whether it got there.
  bool converge(Index sample, const Vector& load, Vector& state);

  const FreeNodeSystem& system_;
  SampleSolvers& solvers_;
  std::vector<Index> diagonal_;  ///< Its entries in the pattern.
  std::vector<Sample> samples_;
  std::atomic<GlobalIndex> solves_ = 0;
};

}  // namespace tutti::bench
