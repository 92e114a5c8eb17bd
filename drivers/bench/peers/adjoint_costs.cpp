#include <atomic>
#include <utility>

#include "bench/peers/newton_states.hpp"
#include "bench/peers/sample_costs.hpp"
#include "bench/peers/sample_loop.hpp"

namespace tutti::bench {
namespace {

class AdjointCosts final : public SampleCosts {
 public:
  AdjointCosts(const app::Discretisation& discrete, std::unique_ptr<SampleSolvers> solvers)
      : solvers_(std::move(solvers)),
        samples_(static_cast<Index>(discrete.share().size())),
        misfits_(samples_),
        bends_(samples_) {
    const auto prepare = [&] {
      solvers_->analyse(system_.pattern, samples_);
      if (!system_.is_linear) newton_.emplace(system_, *solvers_);
    };
    system_.assemble(discrete, prepare, [&](Index j, Vector stiffness) {
      if (newton_) return newton_->set_stiffness(j, std::move(stiffness));
      solvers_->set_matrix(j, std::move(stiffness));
    });
    solvers_->finish();
  }

  const FreeNodeSystem& system() const override { return system_; }
  void set_solve_tolerance(double tolerance) override { tolerance_ = tolerance; }
  GlobalIndex solves() const override { return solves_ + (newton_ ? newton_->solves() : 0); }

  Vector values(const Vector& u) override {
    Vector costs(samples_);
    const auto forcing = forcing_by(u);
    for_each_sample(samples_, [&](Index j) {
      const FreeNodeSystem::Sample& sample = system_.samples[j];
      Vector load = forcing(j);
      add(1, *sample.load, load);
      const Vector state = newton_ ? newton_->find(j, load) : solved(j, std::move(load));
      Vector& misfit = misfits_[j] = is_zero(state) ? Vector() : system_.observation * state;
      costs[j] = dot(misfit, state) / 2 + dot(state, *sample.slope) + sample.constant;
      if (!misfit.empty()) add(1, *sample.slope, misfit);
    });
    return costs;
  }

  Vector gradient(std::span<RiskShare> shares) override {
    if (newton_) newton_->accept();
    return gradient_of_adjoints(shares, [&](Index j) {
      if (newton_) newton_->factor_at_accepted(j);
      Vector adjoint =
          adjoint_for(j, misfits_[j].empty() ? *system_.samples[j].slope : misfits_[j]);
      if (newton_) {
        bends_[j] = system_.samples[j].nonlinearity.derivative(2, newton_->accepted(j));
        for (Index i = 0; i < count(adjoint); ++i) bends_[j][i] *= adjoint[i];
      }
      if (shares[j].curvature > 0) shares[j].gradient = system_.actuation(j).gradient * adjoint;
      return adjoint;
    });
  }

  Vector hessian_times(std::span<const RiskShare> shares, const Vector& direction) override {
    const auto forcing = forcing_by(direction);
    return gradient_of_adjoints(shares, [&](Index j) {
      // A step that was rejected may have moved the factor.
      if (newton_) newton_->factor_at_accepted(j);
      const Vector change = solved(j, forcing(j));
      Vector source = system_.observation * change;
      for (Index i = 0; i < count(bends_[j]); ++i) source[i] -= bends_[j][i] * change[i];
      return adjoint_for(j, std::move(source));
    });
  }

 private:
  Vector solved(Index sample, Vector b) {
    if (is_zero(b)) return b;
    ++solves_;
    solvers_->solve(sample, tolerance_, b);
    return b;
  }

  Vector adjoint_for(Index sample, Vector source) {
    if (is_zero(source)) return source;
    ++solves_;
    solvers_->solve_transposed(sample, tolerance_, source);
    return source;
  }

  /// Bⱼ u for each j. If the samples share B, they share the product.
  std::function<Vector(Index)> forcing_by(const Vector& u) const {
    if (!system_.shared_actuation) return [&](Index j) { return system_.actuation(j).forcing * u; };
    return [forcing = system_.shared_actuation->forcing * u](Index) { return forcing; };
  }

  /// Σ slopeⱼ Bⱼᵀ adjoint(j), over the samples that count. A shared B is applied once, to the sum.
  Vector gradient_of_adjoints(std::span<const RiskShare> shares,
                              const std::function<Vector(Index)>& adjoint) const {
    const auto& shared = system_.shared_actuation;
    const Index size = shared ? system_.pattern.rows() : count(system_.control_positions);
    const Vector total = sum_over_samples(samples_, size, [&](Index j, Vector& sum) {
      if (shares[j].slope == 0 && shares[j].curvature == 0) return;
      add(shares[j].slope, shared ? adjoint(j) : system_.actuation(j).gradient * adjoint(j), sum);
    });
    return shared ? shared->gradient * total : total;
  }

  std::unique_ptr<SampleSolvers> solvers_;
  Index samples_;
  FreeNodeSystem system_;
  std::optional<NewtonStates> newton_;
  double tolerance_ = 0;
  std::atomic<GlobalIndex> solves_ = 0;
  std::vector<Vector> misfits_;  ///< M yⱼ + sⱼ, or empty where yⱼ is zero.
  std::vector<Vector> bends_;    ///< N''ⱼ(yⱼ) pⱼ, or empty if the equation is linear.
};

}  // namespace

std::unique_ptr<SampleCosts> adjoint_costs(const app::Discretisation& discrete,
                                           std::unique_ptr<SampleSolvers> solvers) {
  return std::make_unique<AdjointCosts>(discrete, std::move(solvers));
}

}  // namespace tutti::bench
