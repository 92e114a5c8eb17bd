#pragma once

#include <functional>

#include "app/discretisation.hpp"
#include "bench/peers/sample_nonlinearity.hpp"

namespace tutti::bench {

/// A discrete problem without its fixed nodes:
///
///   Aⱼ yⱼ + Nⱼ(yⱼ) = fⱼ + Bⱼ u   and   Qⱼ = ½ yⱼᵀM yⱼ + yⱼᵀsⱼ + cⱼ.
struct FreeNodeSystem {
  struct Actuation {
    SparseMatrix forcing;  ///< Bⱼ.
    /// Turns an adjoint into a gradient, in the inner product of `control_mass`. For actuators it
    /// is Bⱼᵀ, and for a field it picks the values at the control's nodes.
    SparseMatrix gradient;
  };

  /// Samples share what is not random.
  struct Sample {
    double weight = 0;
    std::shared_ptr<const Vector> load;                   ///< fⱼ.
    std::shared_ptr<const Vector> slope;                  ///< sⱼ.
    double constant = 0;                                  ///< cⱼ.
    std::shared_ptr<const Actuation> own_actuation = {};  ///< If a profile is random.
    SampleNonlinearity nonlinearity = {};
    double typical_state = 0;  ///< The mean Dirichlet value, or without any the mean target.
  };

  /// Assembles this rank's samples, a few at a time. It calls `prepare` once all that they share is
  /// known, and then, from any thread, `take` with the values of each Aⱼ. The rank must hold the
  /// whole mesh. Collective.
  void assemble(const app::Discretisation& discrete, const std::function<void()>& prepare,
                const std::function<void(Index sample, Vector stiffness)>& take);

  const Actuation& actuation(Index j) const {
    return shared_actuation ? *shared_actuation : *samples[j].own_actuation;
  }

  std::vector<Sample> samples;
  bool is_linear = true;
  SparseMatrix pattern;      ///< Of the Aⱼ.
  SparseMatrix observation;  ///< M.
  std::optional<Actuation> shared_actuation;
  /// Where each entry of a control is in Tutti's: a node of the mesh, or an actuator.
  std::vector<Index> control_positions;
  SparseMatrix control_mass;  ///< The identity for actuators.
};

}  // namespace tutti::bench
