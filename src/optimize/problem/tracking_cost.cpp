// Qⱼ = ½ (yⱼ - dⱼ)ᵀ M (yⱼ - dⱼ).

#include "ensemble/halo.hpp"
#include "ensemble/loops.hpp"
#include "optimize/problem/cost.hpp"

namespace tutti::optimize {
namespace {

class TrackingCost final : public Cost {
 public:
  TrackingCost(std::shared_ptr<const parallel::NodeMap> nodes, Index samples,
               std::shared_ptr<const SharedMatrix> mass, NodalData target)
      : nodes_(std::move(nodes)),
        samples_(samples),
        mass_(std::move(mass)),
        target_(std::move(target)) {
    target_.shared.resize(nodes_->size());
  }

  SampleValues values(const Field<double>& state) const override {
    const auto misfit = [&](Index b, Index i) { return state[b][i] - target_(b, i); };
    return 0.5 * product(misfit, misfit);
  }

  void expand(const Field<double>& /*state*/, Expansion& sum) const override {
    for (Index e = 0; e < count(mass_->values); ++e) sum.matrix.values[e] += mass_->values[e];
    const NodalVector shared = ensemble::multiply(*mass_, target_.shared);
    for (Index i = 0; i < count(shared); ++i) sum.source.shared[i] += shared[i];
    add_random_source(sum.source.random);
  }

  std::function<CostOnLine(double)> along(const Field<double>& from,
                                          const Field<double>& to) const override {
    const auto step = [&](Index b, Index i) { return to[b][i] - from[b][i]; };
    const auto misfit = [&](Index b, Index i) { return from[b][i] - target_(b, i); };
    return [slope = product(misfit, step), bend = product(step, step)](double s) {
      CostOnLine at{s * slope, slope, bend};
      at.change += s * s / 2 * bend;
      at.slope += s * bend;
      return at;
    };
  }

  bool is_quadratic() const override { return true; }

  Pull pull() const override {
    const NodalVector masses = ensemble::row_sums(*mass_);
    const double total = ensemble::dot(*nodes_, masses, NodalVector(masses.size(), 1));
    if (target_.random.blocks() == 0) {
      return {total,
              SampleValues(samples_, ensemble::dot(*nodes_, masses, target_.shared) / total)};
    }
    return {total, ensemble::sum_over_nodes(
                       nodes_->grid().space, samples_, nodes_->owned(),
                       [&](Index b, Index i) { return masses[i] / total * target_(b, i); })};
  }

  Pointer select(std::span<const Index> samples) const override {
    return std::make_shared<TrackingCost>(nodes_, count(samples), mass_,
                                          ensemble::gather(target_, samples));
  }

  /// Its target is the mean of ours around each coarse node.
  Pointer coarsened(const multigrid::Galerkin& galerkin, double level) const override {
    const multigrid::Transfer& transfer = galerkin.transfer();
    NodalVector inverse = transfer.restricted(ensemble::row_sums(*mass_));
    for (double& value : inverse) value = value > 0 ? 1 / value : 0;
    Field<double> random;
    add_random_source(random);
    NodalData means{transfer.restricted(ensemble::multiply(*mass_, target_.shared)),
                    transfer.restricted(random)};
    for (Index i = 0; i < count(inverse); ++i) {
      means.shared[i] = inverse[i] > 0 ? inverse[i] * means.shared[i] - level : 0;
    }
    ensemble::for_each_row(random.blocks(), count(inverse),
                           [&](Index b, Index i) { means.random[b][i] *= inverse[i]; });
    means.shared = ensemble::with_ghosts(*transfer.coarse, std::move(means.shared));
    ensemble::update_ghosts(*transfer.coarse, means.random);
    return std::make_shared<TrackingCost>(transfer.coarse, samples_,
                                          std::make_shared<SharedMatrix>(galerkin(*mass_)),
                                          std::move(means));
  }

  void move_to_target(const std::vector<bool>& fixed, Field<double>& state) const override {
    const SampleValues is_sample(samples_, 1);
    ensemble::for_each_row(is_sample.blocks(), nodes_->owned(), [&](Index b, Index i) {
      if (!fixed[i]) state[b][i] = is_sample.block(b) * target_(b, i);
    });
  }

 private:
  /// uⱼᵀ M vⱼ.
  template <class U, class V>
  SampleValues product(const U& u, const V& v) const {
    return ensemble::sum_over_nodes(
        nodes_->grid().space, samples_, nodes_->owned(), [&](Index b, Index i) {
          return u(b, i) * ensemble::row_times<double>(*mass_, i, [&](Index k) { return v(b, k); });
        });
  }

  void add_random_source(Field<double>& sum) const {
    const Field<double>& random = target_.random;
    if (sum.blocks() < random.blocks()) sum = {random.blocks(), nodes_->owned()};
    ensemble::for_each_row(random.blocks(), nodes_->owned(), [&](Index b, Index i) {
      sum[b][i] += ensemble::row_times<double>(*mass_, i, [&](Index k) { return random[b][k]; });
    });
  }

  std::shared_ptr<const parallel::NodeMap> nodes_;
  Index samples_;
  std::shared_ptr<const SharedMatrix> mass_;
  NodalData target_;
};

}  // namespace

Cost::Pointer tracking_cost(fem::DiscreteProblem& discrete) {
  if (!discrete.has_target || discrete.side != fem::Side::both) return nullptr;
  return std::make_shared<TrackingCost>(
      discrete.nodes, discrete.weights.size(),
      std::make_shared<SharedMatrix>(std::move(discrete.observation)), std::move(discrete.target));
}

}  // namespace tutti::optimize
