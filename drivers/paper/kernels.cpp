#include "paper/kernels.hpp"

#include <algorithm>
#include <memory>
#include <numeric>

#include "multigrid/cycle.hpp"
#include "multigrid/smoothers/collective_smoother.hpp"

namespace tutti::paper {
namespace {

using ensemble::Pattern;
using ensemble::SampleValues;
using Vector = multigrid::Vector<double>;

template <class Number>
std::vector<Number> first_numbers(int size) {
  std::vector<Number> numbers(size);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

std::shared_ptr<const Pattern> tridiagonal(int nodes) {
  std::vector<Index> starts{0};
  std::vector<Index> columns;
  for (Index i = 0; i < nodes; ++i) {
    for (const Index k : {i, i - 1, i + 1}) {
      if (k >= 0 && k < nodes) columns.push_back(k);
    }
    starts.push_back(count(columns));
  }
  return std::make_shared<Pattern>(starts, columns, Pattern::Storage::general);
}

multigrid::Stiffness<double> laplacians(const Model& model) {
  const std::shared_ptr<const Pattern> pattern = tridiagonal(model.nodes);
  ensemble::Field<double> values(ensemble::blocks_for(model.samples), pattern->slot_count);
  for (Index lane = 0; lane < values.blocks() * ensemble::lane_count; ++lane) {
    const double diagonal = model.diagonal(std::min(lane, model.samples - 1));
    for (Index i = 0; i < model.nodes; ++i) {
      for (Index e = pattern->starts[i]; e < pattern->starts[i + 1]; ++e) {
        values.at(pattern->slots[e], lane) = pattern->columns[e] == i ? diagonal : -diagonal / 2;
      }
    }
  }
  return {{pattern, std::move(values)}, {}};
}

/// Cⱼ = I, and the control E[p]/ν in the state rows.
multigrid::Coupling coupling_of(const Model& model, const std::shared_ptr<const Pattern>& graph) {
  ensemble::SharedMatrix identity{graph, std::vector<double>(graph->entries())};
  for (Index i = 0; i < model.nodes; ++i) identity.values[graph->starts[i]] = 1;
  return {.observation = {SampleValues(model.samples, 1), identity},
          .gradient = {SampleValues(model.samples, -1.0 / model.samples)},
          .actuation = {SampleValues(model.samples, -1 / model.l2), identity}};
}

/// Coarse node k is fine node 2k + 1.
multigrid::Prolongator linear_interpolation(int nodes) {
  multigrid::Prolongator p;
  p.coarse_ids = first_numbers<GlobalIndex>(nodes / 2);
  for (Index i = 0; i < nodes; ++i) {
    for (const Index fine : {i - 1, i, i + 1}) {
      if (fine % 2 != 1 || fine >= nodes) continue;
      p.columns.push_back(fine / 2);
      p.weights.push_back(fine == i ? 1 : 0.5);
    }
    p.starts.push_back(count(p.columns));
  }
  return p;
}

std::shared_ptr<const parallel::NodeMap> own_nodes(int nodes) {
  return std::make_shared<parallel::NodeMap>(
      parallel::Grid(parallel::Communicator(MPI_COMM_SELF), 1), first_numbers<GlobalIndex>(nodes),
      std::vector<GlobalIndex>{});
}

/// The model problem in the solver's terms.
class Kernels {
 public:
  Kernels(const Model& model, const Sweeps& sweeps)
      : model_(model),
        options_{.smoother = multigrid::Smoother::jacobi,
                 .pre_sweeps = sweeps.pre,
                 .post_sweeps = sweeps.post,
                 .damping = sweeps.damping},
        stiffness_(laplacians(model)),
        coupling_(coupling_of(model, stiffness_.matrix.pattern)),
        hierarchy_(own_nodes(model.nodes), stiffness_.matrix.pattern, stiffness_,
                   SampleValues(model.samples, 1), {linear_interpolation(model.nodes)},
                   {.coarsest_nodes = model.nodes / 2}),
        system_{&hierarchy_.nodes(), &stiffness_, &coupling_, model.samples},
        work_(zero()),
        smoother_(hierarchy_.levels().front(), system_, options_, work_),
        cycle_(hierarchy_, stiffness_, model.samples, options_) {
    cycle_.couple(&coupling_);
  }

  std::vector<double> after_sweep(const std::vector<double>& error) {
    return corrected(error, [&](const Vector& residual, Vector& correction) {
      smoother_.relax(residual, first_numbers<Index>(model_.nodes), options_.damping, correction);
    });
  }
  std::vector<double> after_cycle(const std::vector<double>& error) {
    return corrected(error, [&](const Vector& residual, Vector& correction) {
      cycle_.apply(residual, correction);
    });
  }

 private:
  Vector zero() const { return {ensemble::blocks_for(model_.samples), model_.nodes}; }

  double& entry(Vector& x, int unknown) const {
    const int n = model_.samples;
    return x.fields[unknown / n % 2].at(unknown / (2 * n), unknown % n);
  }

  /// e - M⁻¹ K e, where `solve` applies M⁻¹.
  std::vector<double> corrected(std::vector<double> error,
                                const std::function<void(const Vector&, Vector&)>& solve) const {
    Vector e = zero();
    Vector residual = zero();
    Vector correction = zero();
    for (int k = 0; k < count(error); ++k) entry(e, k) = error[k];
    multigrid::apply(system_, e, residual);
    solve(residual, correction);
    for (int k = 0; k < count(error); ++k) error[k] -= entry(correction, k);
    return error;
  }

  Model model_;
  multigrid::CycleOptions options_;
  multigrid::Stiffness<double> stiffness_;
  multigrid::Coupling coupling_;
  multigrid::Hierarchy hierarchy_;
  multigrid::Operator<double> system_;
  Vector work_;
  multigrid::CollectiveSmoother<double> smoother_;
  multigrid::Cycle<double> cycle_;
};

}  // namespace

Iteration smoother_iteration(const Model& model) {
  return std::bind_front(&Kernels::after_sweep, std::make_shared<Kernels>(model, Sweeps{}));
}

Iteration two_level_iteration(const Model& model, const Sweeps& sweeps) {
  return std::bind_front(&Kernels::after_cycle, std::make_shared<Kernels>(model, sweeps));
}

}  // namespace tutti::paper
