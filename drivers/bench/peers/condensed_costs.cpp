#include <omp.h>

#include <utility>

#include "bench/peers/sample_costs.hpp"

namespace tutti::bench {
namespace {

/// ½ uᵀH u + slopeᵀu + constant.
struct SmallQuadratic {
  std::vector<Vector> hessian;
  Vector slope;
  double constant = 0;

  Vector hessian_times(const Vector& u) const {
    Vector product(u.size());
    for (Index k = 0; k < count(u); ++k) product[k] = dot(hessian[k], u);
    return product;
  }
};

class CondensedCosts final : public SampleCosts {
 public:
  CondensedCosts(const app::Discretisation& discrete, SampleSolvers& solvers)
      : costs_(discrete.share().size()) {
    // Each thread has one factor, which its samples use in turn.
    const auto prepare = [&] { solvers.analyse(system_.pattern, omp_get_max_threads()); };
    system_.assemble(discrete, prepare, [&](Index j, Vector stiffness) {
      solvers.set_matrix(omp_get_thread_num(), std::move(stiffness));
      costs_[j] = condense(system_.samples[j], responses(j, solvers));
      system_.samples[j] = {system_.samples[j].weight, nullptr, nullptr};
    });
  }

  const FreeNodeSystem& system() const override { return system_; }
  GlobalIndex solves() const override {
    return GlobalIndex{count(costs_)} * (count(system_.control_positions) + 1);
  }

  Vector values(const Vector& u) override {
    control_ = u;
    Vector values;
    for (const SmallQuadratic& cost : costs_) {
      values.push_back(dot(cost.hessian_times(u), u) / 2 + dot(cost.slope, u) + cost.constant);
    }
    return values;
  }

  Vector gradient(std::span<RiskShare> shares) override {
    Vector sum(control_.size());
    for (Index j = 0; j < count(costs_); ++j) {
      Vector own = costs_[j].hessian_times(control_);
      add(1, costs_[j].slope, own);
      add(shares[j].slope, own, sum);
      if (shares[j].curvature > 0) shares[j].gradient = std::move(own);
    }
    return sum;
  }

  Vector hessian_times(std::span<const RiskShare> shares, const Vector& direction) override {
    Vector sum(direction.size());
    for (Index j = 0; j < count(costs_); ++j) {
      if (shares[j].slope != 0) add(shares[j].slope, costs_[j].hessian_times(direction), sum);
    }
    return sum;
  }

 private:
  /// The state for each column of Bⱼ, and then for fⱼ, from one call of the solver.
  std::vector<Vector> responses(Index j, SampleSolvers& solvers) const {
    const SparseMatrix& columns = system_.actuation(j).gradient;
    const Vector& load = *system_.samples[j].load;
    Vector block(load.size() * columns.rows());
    for (Index k = 0; k < columns.rows(); ++k) {
      for (Index e = columns.starts[k]; e < columns.starts[k + 1]; ++e) {
        block[k * load.size() + columns.columns[e]] = columns.values[e];
      }
    }
    block.insert(block.end(), load.begin(), load.end());
    solvers.solve(omp_get_thread_num(), 0, block);
    std::vector<Vector> states;
    for (auto first = block.begin(); first != block.end(); first += count(load)) {
      states.emplace_back(first, first + count(load));
    }
    return states;
  }

  SmallQuadratic condense(const FreeNodeSystem::Sample& sample,
                          const std::vector<Vector>& states) const {
    const Index actuators = count(states) - 1;
    const Vector& idle = states.back();
    Vector misfit = system_.observation * idle;
    SmallQuadratic cost{std::vector(actuators, Vector(actuators)), Vector(actuators),
                        dot(misfit, idle) / 2 + dot(idle, *sample.slope) + sample.constant};
    add(1, *sample.slope, misfit);
    for (Index k = 0; k < actuators; ++k) {
      cost.slope[k] = dot(states[k], misfit);
      const Vector weighted = system_.observation * states[k];
      for (Index l = 0; l <= k; ++l) {
        cost.hessian[k][l] = cost.hessian[l][k] = dot(states[l], weighted);
      }
    }
    return cost;
  }

  FreeNodeSystem system_;
  std::vector<SmallQuadratic> costs_;
  Vector control_;  ///< Of the last `values`.
};

}  // namespace

std::unique_ptr<SampleCosts> condensed_costs(const app::Discretisation& discrete,
                                             std::unique_ptr<SampleSolvers> solvers) {
  return std::make_unique<CondensedCosts>(discrete, *solvers);
}

}  // namespace tutti::bench
