#include "multigrid/smoothers/tiled_smoother.hpp"

#include "ensemble/halo.hpp"
#include "ensemble/loops.hpp"

namespace tutti::multigrid {

using ensemble::convert;

template <class Real>
TiledSmoother<Real>::TiledSmoother(const Level& level, const Operator<Real>& system,
                                   const Coupling* coarse_coupling, const CycleOptions& options,
                                   const TileSchedule& schedule, const OwnWeights* own)
    : transfer_(level.coarser->transfer()),
      own_(own),
      system_(system),
      coarse_coupling_(coarse_coupling),
      options_(options),
      schedule_(schedule) {
  if (system.coupling == nullptr) return;
  const NodalVector observation = ensemble::row_sums(system.coupling->observation.shared);
  lumped_observation_.assign(observation.begin(), observation.end());
  lumped_actuation_ = ensemble::row_sums(system.coupling->actuation.shared);
}

template <class Real>
template <bool Coupled, bool Own, bool General>
TileKernel<Real, Coupled, Own, General> TiledSmoother<Real>::kernel(Index block,
                                                                    const Pass& pass) const {
  const EnsembleMatrix<Real>& a = system_.stiffness->matrix;
  TileKernel<Real, Coupled, Own, General> k{
      .starts = a.pattern->starts.data(),
      .links = a.pattern->links.data(),
      .slots_per_row = 1 + (a.pattern->slot_count - 1) / std::max(1, a.pattern->rows()),
      .a = a.values[block],
      .f = pass.b.state()[block],
      .g = pass.b.adjoint()[block],
      .y = pass.x.state()[block],
      .p = pass.x.adjoint()[block],
      .mass = lumped_observation_.data(),
      .forcing = forcing_.data()};
  if constexpr (Own) k.own_weights = (*own_)[block];
  k.transposed = system_.stiffness->adjoint().values[block];
  if (system_.pivots != nullptr) k.pivots = (*system_.pivots)[block];
  if constexpr (Coupled) {
    const Coupling& coupling = *system_.coupling;
    k.c = convert<Real>(coupling.observation.factors.block(block));
    k.e = convert<Real>(coupling.actuation.factors.block(block));
    if (pass.amplitudes.rank_one.size() > 0) {
      k.v = coupling.rank_one->vectors[block];
      k.amplitude = pass.amplitudes.rank_one.block(block);
    }
    if (coupling.diagonal) k.diagonal = (*coupling.diagonal)[block];
    if (!pass.amplitudes.readings.empty()) k.readings = &*coupling.readings;
    k.reading_amplitudes = &pass.amplitudes.readings;
    k.block = block;
  }
  return k;
}

template <class Real>
template <bool... Chosen>
void TiledSmoother<Real>::run_tiles(Index block, Interval tiles, const Pass& pass) const {
  if constexpr (sizeof...(Chosen) == 3) {
    run_tiles(kernel<Chosen...>(block, pass), block, tiles, pass);
  } else {
    const Coupling* coupling = system_.coupling;
    const bool is_general = system_.stiffness->transposed || !pass.amplitudes.readings.empty() ||
                            (coupling != nullptr && coupling->diagonal);
    const std::array choices{coupling != nullptr, own_ != nullptr, is_general};
    if (choices[sizeof...(Chosen)]) {
      run_tiles<Chosen..., true>(block, tiles, pass);
    } else {
      run_tiles<Chosen..., false>(block, tiles, pass);
    }
  }
}

template <class Real>
template <class Kernel>
void TiledSmoother<Real>::run_tiles(const Kernel& k, Index block, Interval tiles,
                                    const Pass& pass) const {
  const SparseRows& prolongation = transfer_.prolongation;
  Lanes<Real>* coarse_state = pass.coarse.state()[block];
  Lanes<Real>* coarse_adjoint = pass.coarse.adjoint()[block];
  for (GlobalIndex tile = tiles.begin; tile < tiles.end; ++tile) {
    if (pass.down) {
      k.start(schedule_.rows(tile, 0));
    } else {
      k.prolong(schedule_.rows(tile, 0), prolongation, coarse_state, coarse_adjoint);
    }
    const Index next = TileSchedule::first_row(tile + 1);
    const bool more_follow = tile + 1 < tiles.end;
    for (int s = 1; s <= pass.sweeps; ++s) {
      if (more_follow && s == 1) {
        k.template relax<Fetch::vectors>(schedule_.rows(tile, s), next);
      } else if (more_follow && s == 2) {
        k.template relax<Fetch::matrix>(schedule_.rows(tile, s), next);
      } else {
        k.template relax<Fetch::nothing>(schedule_.rows(tile, s), next);
      }
    }
    if (pass.down) {
      k.restrict(schedule_.rows(tile, pass.sweeps + 1), prolongation, coarse_state, coarse_adjoint);
    }
  }
}

template <class Real>
void TiledSmoother<Real>::run(const Pass& pass) const {
  const auto run_block = [&](GlobalIndex block, Interval tiles) {
    run_tiles<>(static_cast<Index>(block), tiles, pass);
  };
  const int stages = pass.sweeps + (pass.down ? 2 : 1);
  Vector<Real>& x = pass.x;
  const GlobalIndex blocks = x.blocks();
  const auto run_in_all_blocks = [&](Index tile) {
    ensemble::for_each_task(blocks,
                            blocks * count(schedule_.rows(tile, tile == 0 ? 0 : stages - 1)),
                            [&](GlobalIndex block) {
                              run_block(block, {tile, tile + 1});
                            });
  };
  const parallel::NodeMap& nodes = *system_.nodes;
  const int parts = schedule_.parts();

  run_in_all_blocks(0);
  ensemble::HaloExchange<Real> halo(nodes, system_.parts().of(x),
                                    parallel::NodeMap::Direction::to_ghosts);
  ensemble::for_each_task(blocks * parts, blocks * nodes.owned() * stages, [&](GlobalIndex task) {
    run_block(task / parts, schedule_.tiles_of(static_cast<int>(task % parts)));
  });
  halo.finish();
  for (int s = 1; s < stages; ++s) {
    if (s > 1) ensemble::update_ghosts(nodes, system_.parts().of(x));
    run_in_all_blocks(schedule_.late_tile(s));
  }
}

template <class Real>
void TiledSmoother<Real>::descend(const Vector<Real>& b, Vector<Real>& x, Vector<Real>& coarse_b) {
  forcing_.assign(lumped_actuation_.size(), 0);
  set_to_zero(system_.parts(), coarse_b);
  run({true, options_.pre_sweeps, b, {}, x, coarse_b});
  ensemble::add_to_owners(*transfer_.coarse, system_.parts().of(coarse_b));
  if (system_.coupling == nullptr) return;

  // The control was held at zero. What it has become is missing from the restricted residual.
  NodalVector forcing = control_of(*system_.nodes, *system_.coupling, x);
  for (Index i = 0; i < count(forcing); ++i) forcing[i] *= lumped_actuation_[i];
  forcing_.assign(forcing.begin(), forcing.end());
  const NodalVector missing = transfer_.restricted(forcing);
  const SampleValues& e = system_.coupling->actuation.factors;
  ensemble::for_each_row(x.blocks(), count(missing), [&](Index block, Index i) {
    coarse_b.state()[block][i] -= convert<Real>(e.block(block)) * static_cast<Real>(missing[i]);
  });
}

template <class Real>
void TiledSmoother<Real>::ascend(const Vector<Real>& b, Vector<Real>& coarse_x,
                                 const TermValues& amplitudes, Vector<Real>& x) {
  if (system_.coupling != nullptr) {
    const NodalVector correction =
        transfer_.prolonged(control_of(*transfer_.coarse, *coarse_coupling_, coarse_x));
    for (Index i = 0; i < count(forcing_); ++i) {
      forcing_[i] += static_cast<Real>(lumped_actuation_[i] * correction[i]);
    }
  }
  ensemble::update_ghosts(*transfer_.coarse, system_.parts().of(coarse_x));
  run({false, options_.post_sweeps, b, amplitudes, x, coarse_x});
}

template class TiledSmoother<float>;
template class TiledSmoother<double>;

}  // namespace tutti::multigrid
