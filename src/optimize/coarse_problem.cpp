// The model of a problem on its next level. Coarse levels have no fixed nodes, so its state is the
// change from the constant guess, which holds the Dirichlet values.

#include <algorithm>

#include "ensemble/halo.hpp"
#include "ensemble/loops.hpp"
#include "optimize/scaled_problem.hpp"

namespace tutti::optimize {
namespace {

using multigrid::Transfer;

Field<double> restricted(const Transfer& transfer, const Field<double>& fine) {
  Field<double> coarse(fine.blocks(), transfer.coarse->size());
  transfer.restrict<double>({&fine, 1}, {&coarse, 1});
  return coarse;
}

/// A lumped mass keeps the coarse problem convex. Algebraic weights can be negative; a mass cannot.
SharedMatrix lumped_mass(const multigrid::Galerkin& galerkin, const SharedMatrix& fine) {
  const NodalVector sums = galerkin.transfer().restricted(ensemble::row_sums(fine));
  SharedMatrix mass{galerkin.graph(), std::vector<double>(galerkin.graph()->entries())};
  for (Index i = 0; i < count(sums); ++i) {
    mass.values[mass.pattern->starts[i]] = std::max(sums[i], 0.0);
  }
  return mass;
}

/// The means of dⱼ - `base` around the coarse nodes, given the two parts of M dⱼ.
ensemble::NodalData local_means(const Transfer& transfer, const SharedMatrix& mass,
                                const NodalVector& shared, const Field<double>& random,
                                double base) {
  NodalVector inverse = transfer.restricted(ensemble::row_sums(mass));
  for (double& value : inverse) value = value > 0 ? 1 / value : 0;
  ensemble::NodalData means{transfer.restricted(shared), restricted(transfer, random)};
  for (Index i = 0; i < count(inverse); ++i) {
    means.shared[i] = inverse[i] > 0 ? inverse[i] * means.shared[i] - base : 0;
  }
  ensemble::for_each_row(random.blocks(), count(inverse),
                         [&](Index b, Index i) { means.random[b][i] *= inverse[i]; });
  means.shared = ensemble::with_ghosts(*transfer.coarse, std::move(means.shared));
  ensemble::update_ghosts(*transfer.coarse, means.random);
  return means;
}

}  // namespace

std::optional<Field<double>> ScaledProblem::lifted_load() const {
  const Scenarios& own = *scenarios_;
  bool is_zero = base_level_ == 0 && own.load.blocks() == 0;
  for (Index i = 0; i < nodes_->owned(); ++i) is_zero = is_zero && !(fixed_[i] && load_[i] != 0);
  if (!grid().all.any(!is_zero)) return {};

  const multigrid::Source random{SampleValues(own.size(), 1), {}, &own.load};
  Field<double> lifted(own.weights.blocks(), nodes_->owned());
  ensemble::for_each_row(lifted.blocks(), lifted.rows(), [&](Index b, Index i) {
    const auto guess = [&](Index k) { return fixed_[k] ? load_[k] + random[b][k] : base_level_; };
    lifted[b][i] = random[b][i] - ensemble::row_times(own.stiffness.matrix, b, i, guess);
  });
  return lifted;
}

ScaledProblem ScaledProblem::coarsened() const {
  const multigrid::Galerkin& galerkin = *hierarchy_->levels()[0].coarser;
  const Transfer& transfer = galerkin.transfer();
  const Scenarios& own = *scenarios_;
  const std::optional<Field<double>> lifted = lifted_load();

  ScaledProblem coarse;
  coarse.nodes_ = transfer.coarse;
  coarse.hierarchy_ = std::make_shared<multigrid::Hierarchy>(hierarchy_->without_finest());
  coarse.fixed_.assign(coarse.nodes_->size(), false);
  coarse.user_observation_ = galerkin(user_observation_);
  coarse.user_actuation_ = lumped_mass(galerkin, user_actuation_);
  coarse.control_measure_ =
      ensemble::with_ghosts(*coarse.nodes_, ensemble::row_sums(coarse.user_actuation_));
  coarse.load_ = ensemble::with_ghosts(*coarse.nodes_, transfer.restricted(load_));
  coarse.stiffness_unit_ = stiffness_unit_;
  coarse.adjoint_unit_ = adjoint_unit_;
  coarse.cost_unit_ = cost_unit_;
  coarse.complete({own.weights,
                   {galerkin(own.stiffness.matrix, hierarchy_->levels()[1].pattern), {}},
                   lifted ? restricted(transfer, *lifted) : Field<double>(),
                   {},
                   local_means(transfer, observation_, tracking_, own.tracking, base_level_)});
  return coarse;
}

}  // namespace tutti::optimize
