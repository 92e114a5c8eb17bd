#pragma once

#include "app/discretisation.hpp"
#include "bench/peers/sample_solvers.hpp"

namespace tutti::bench {

/// A discrete problem without its fixed nodes:  Aⱼ yⱼ = fⱼ + B u  and  Qⱼ = ½ yⱼᵀM yⱼ + yⱼᵀsⱼ + cⱼ.
struct FreeNodeSystem {
  /// Assembles this rank's samples, a few at a time, and hands their Aⱼ to `solvers`. The rank must
  /// hold the whole mesh. Collective.
  FreeNodeSystem(const app::Discretisation& discrete, SampleSolvers& solvers);

  /// Samples share the vectors that are not random.
  struct Sample {
    double weight = 0;
    std::shared_ptr<const Vector> load;   ///< fⱼ.
    std::shared_ptr<const Vector> slope;  ///< sⱼ.
    double constant = 0;                  ///< cⱼ.
  };
  std::vector<Sample> samples;

  std::vector<Index> control_nodes;  ///< The mesh's node for each entry of a control.
  SparseMatrix observation;          ///< M.
  SparseMatrix actuation;            ///< B, from controls to free nodes.
  SparseMatrix control_mass;         ///< B, from controls to controls.
  SparseMatrix trace;                ///< Picks the values at the control's nodes.
};

}  // namespace tutti::bench
