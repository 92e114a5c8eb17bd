#pragma once

#include "multigrid/options.hpp"
#include "multigrid/smoothers/smoother.hpp"
#include "multigrid/smoothers/tile_kernel.hpp"
#include "multigrid/smoothers/tile_schedule.hpp"

namespace tutti::multigrid {

/// Gauss-Seidel for levels where the coupling is weak. There the control can be held fixed while
/// the samples are smoothed, and the mass matrices can be lumped. The samples then need nothing
/// from each other, and all the sweeps and the transfer make one pass through memory.
template <class Real>
class TiledSmoother final : public LevelSmoother<Real> {
 public:
  static int stages(const CycleOptions& options) {
    return std::max(options.pre_sweeps + 2, options.post_sweeps + 1);
  }

  /// The arguments must outlive the smoother.
  TiledSmoother(const Level& level, const Operator<Real>& system, const Coupling* coarse_coupling,
                const CycleOptions& options, const TileSchedule& schedule, const OwnWeights* own);

  void descend(const Vector<Real>& b, Vector<Real>& x, Vector<Real>& coarse_b) override;
  void ascend(const Vector<Real>& b, Vector<Real>& coarse_x, const TermValues& amplitudes,
              Vector<Real>& x) override;

 private:
  /// One pass: down to the coarse right-hand side, or up from the coarse correction.
  struct Pass {
    bool down;
    int sweeps;
    const Vector<Real>& b;
    const TermValues& amplitudes;
    Vector<Real>& x;
    Vector<Real>& coarse;
  };
  template <bool Coupled, bool Own, bool General>
  TileKernel<Real, Coupled, Own, General> kernel(Index block, const Pass& pass) const;
  /// Settles the kernel's three choices one after another, and then runs it.
  template <bool... Chosen>
  void run_tiles(Index block, Interval tiles, const Pass& pass) const;
  template <class Kernel>
  void run_tiles(const Kernel& k, Index block, Interval tiles, const Pass& pass) const;
  void run(const Pass& pass) const;

  const Transfer& transfer_;
  const OwnWeights* own_;
  Operator<Real> system_;
  const Coupling* coarse_coupling_;
  CycleOptions options_;
  const TileSchedule& schedule_;
  std::vector<Real> lumped_observation_;
  NodalVector lumped_actuation_;
  std::vector<Real> forcing_;  ///< The lumped E times the control that is held fixed.
};

}  // namespace tutti::multigrid
