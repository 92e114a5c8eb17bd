#pragma once

#include <functional>
#include <memory>

#include "multigrid/krylov/magnitudes.hpp"
#include "multigrid/levels/hierarchy.hpp"

namespace tutti::multigrid {

/// The steps of iterative refinement. The solution, the operator and the residual are exact to
/// double precision; the cycle and the Krylov basis have the working precision.
/// All functions are collective.
class Corrector {
 public:
  /// What the first three arguments refer to must outlive the result.
  static std::unique_ptr<Corrector> make(const Hierarchy& hierarchy, Levels levels,
                                         const Stiffness<double>& stiffness, Index samples,
                                         const CycleOptions& options, bool single_precision);
  Corrector() = default;
  Corrector(const Corrector&) = delete;
  Corrector& operator=(const Corrector&) = delete;
  virtual ~Corrector() = default;

  /// Selects the system. The coupling, if any, must outlive the calls that follow.
  virtual void couple(const Coupling* coupling) = 0;
  /// The norm of b - K x. The next correction is for this residual.
  virtual double measure(const RightHandSide& b, Vector<double>& x) = 0;
  /// Corrects `x` by one cycle.
  virtual void correct_by_cycle(Vector<double>& x) = 0;
  /// The same, unless the cycle diverges.
  virtual void correct_by_sound_cycle(Vector<double>& x) = 0;
  /// Corrects `x` by a run of GMRES, unless that breaks down; see `gmres`.
  virtual void correct_by_gmres(int length, const std::function<bool(double)>& done,
                                Vector<double>& x) = 0;
  /// How much rounding the last run's first cycle changed its residual, relative to the one that
  /// it was given. No cycle in this precision can reduce the residual by more. Costs a cycle.
  virtual double rounding_noise() = 0;
  /// Those that the coarsest level's `ControlIteration` has needed for this system.
  virtual Index control_directions() const = 0;
  /// The measured residual, relative to the terms that cancel in it.
  virtual double backward_error(const Vector<double>& x) const = 0;
  /// By what share a run of GMRES would change `x`.
  virtual Shares relative_correction(int length, const std::function<bool(double)>& done,
                                     const Vector<double>& x) = 0;
};

}  // namespace tutti::multigrid
