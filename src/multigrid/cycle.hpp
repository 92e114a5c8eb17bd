#pragma once

#include <deque>

#include "multigrid/direct/coarse_solver.hpp"
#include "multigrid/levels/hierarchy.hpp"
#include "multigrid/smoothers/smoother.hpp"
#include "multigrid/smoothers/tile_schedule.hpp"

namespace tutti::multigrid {

/// The multigrid cycle for one set of samples, in precision Real. All functions are collective.
template <class Real>
class Cycle {
 public:
  /// Coarsens Aⱼ. What the first two arguments refer to must outlive the cycle.
  Cycle(Levels levels, const Stiffness<double>& stiffness, Index samples,
        const CycleOptions& options);
  Cycle(const Hierarchy& hierarchy, const Stiffness<double>& stiffness, Index samples,
        const CycleOptions& options)
      : Cycle(Levels{hierarchy.levels()}, stiffness, samples, options) {}

  /// What such a cycle takes on this rank, for `blocks` blocks of samples.
  static Footprint bytes(Levels levels, const Stiffness<double>& stiffness, Index blocks,
                         const CycleOptions& options);

  /// Coarsens a coupling, which must outlive its use here; null selects the state rows alone.
  void couple(const Coupling* coupling);

  /// x ≈ K⁻¹ b, by one cycle from zero.
  void apply(const Vector<Real>& b, Vector<Real>& x);

  Index control_directions() const { return coarsest_->control_directions(); }

  /// For studies of a level on its own.
  LevelSmoother<Real>& smoother(Index level) { return *levels_[level].smoother; }

 private:
  struct Work {
    Operator<Real> system{};
    Stiffness<Real> stiffness;  ///< Unless the caller's serves.
    Coupling coupling;          ///< Likewise.
    Field<Real> pivots;         ///< Unless the diagonal serves.
    std::optional<OwnWeights> weights;
    std::optional<TileSchedule> schedule;
    std::unique_ptr<LevelSmoother<Real>> smoother;
    Vector<Real> b, x, residual;
    Vector<Real> second_b, second_x;  ///< For a second visit, as in a W-cycle.

    const OwnWeights* own() const { return weights ? &*weights : nullptr; }
  };

  std::unique_ptr<LevelSmoother<Real>> make_smoother(Index l);
  TermValues visit(Index l, const Vector<Real>& b, TermValues projections, Vector<Real>& x);
  void visit_again(Index l, TermValues& amplitudes);

  Levels shared_;
  CycleOptions options_;
  std::deque<Work> levels_;
  std::optional<CoarseSolver<Real>> coarsest_;
};

}  // namespace tutti::multigrid
