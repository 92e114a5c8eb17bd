#include "optimize/scaled_problem.hpp"

#include <cmath>

#include "ensemble/halo.hpp"
#include "ensemble/loops.hpp"
#include "parallel/timers.hpp"

namespace tutti::optimize {
namespace {

using ensemble::for_each_row;
using ensemble::Lanes;
using ensemble::row_times;
using ensemble::SpareLanes;

double sum_of_entries(const parallel::NodeMap& nodes, const SharedMatrix& matrix) {
  return ensemble::dot(nodes, ensemble::row_sums(matrix), NodalVector(nodes.owned(), 1));
}

SharedMatrix scaled_free_rows(SharedMatrix matrix, double unit, const std::vector<bool>& fixed) {
  const ensemble::Pattern& pattern = *matrix.pattern;
  for (Index i = 0; i < pattern.rows(); ++i) {
    const double factor = fixed[i] ? 0 : 1 / unit;
    for (Index e = pattern.starts[i]; e < pattern.starts[i + 1]; ++e) matrix.values[e] *= factor;
  }
  return matrix;
}

/// A power of two near the largest diagonal entry at a few nodes. Only its magnitude matters.
double size_of(const ensemble::EnsembleMatrix<double>& matrix, const parallel::Grid& grid) {
  const Index rows = matrix.values.blocks() > 0 ? matrix.pattern->rows() : 0;
  double largest = 0;
  for (Index i = 0; i < rows; i += 1 + rows / 64) {
    largest = std::max(largest, matrix.diagonal(0, i)[0]);
  }
  return std::exp2(std::round(std::log2(grid.all.max(largest))));
}

}  // namespace

Scenarios Scenarios::select(std::span<const Index> samples) const {
  const ensemble::EnsembleMatrix<double>& a = stiffness.matrix;
  return {weights.select(samples),
          {{a.pattern, ensemble::gather(a.values, samples, SpareLanes::repeat)}, {}},
          ensemble::gather(load, samples, SpareLanes::zero),
          ensemble::gather(tracking, samples, SpareLanes::zero),
          {target.shared, ensemble::gather(target.random, samples, SpareLanes::repeat)}};
}

ScaledProblem::ScaledProblem(fem::DiscreteProblem problem, const Options& options)
    : nodes_(std::move(problem.nodes)),
      fixed_(std::move(problem.fixed)),
      user_observation_(std::move(problem.observation)),
      user_actuation_(std::move(problem.actuation)),
      control_measure_(std::move(problem.control_measure)),
      load_(std::move(problem.load.shared)) {
  const parallel::PhaseTimer timer("hierarchy");
  Scenarios scenarios{std::move(problem.weights),
                      {std::move(problem.stiffness), {}},
                      std::move(problem.load.random),
                      {},
                      std::move(problem.target)};
  load_.resize(nodes_->size());
  scenarios.target.shared.resize(nodes_->size());
  base_level_ = find_base_level(scenarios);
  normalise_state_equation(scenarios);
  adjoint_unit_ =
      std::sqrt(options.control.l2) * std::sqrt(sum_of_entries(*nodes_, user_observation_) /
                                                sum_of_entries(*nodes_, user_actuation_));
  cost_unit_ = adjoint_unit_ * stiffness_unit_;
  complete(std::move(scenarios));
  hierarchy_ = std::make_shared<multigrid::Hierarchy>(
      nodes_, observation_.pattern, scenarios_->stiffness, scenarios_->weights,
      std::move(problem.prolongators), options.linear.hierarchy);
}

void ScaledProblem::complete(Scenarios scenarios) {
  observation_ = scaled_free_rows(user_observation_, cost_unit_, fixed_);
  actuation_ = scaled_free_rows(user_actuation_, stiffness_unit_, fixed_);
  const ensemble::NodalData& target = scenarios.target;
  tracking_ = ensemble::multiply(observation_, target.shared);
  Field<double>& tracking = scenarios.tracking = {target.random.blocks(), nodes_->owned()};
  for_each_row(tracking.blocks(), tracking.rows(), [&](Index b, Index i) {
    tracking[b][i] =
        row_times<double>(observation_, i, [&](Index k) { return target.random[b][k]; });
  });
  all_weights_ = of_all_samples(scenarios.weights);
  scenarios_ = std::make_shared<Scenarios>(std::move(scenarios));
}

ScaledProblem ScaledProblem::select(std::span<const Index> samples) const {
  ScaledProblem part = *this;
  part.scenarios_ = std::make_shared<Scenarios>(scenarios_->select(samples));
  part.all_weights_ = of_all_samples(part.scenarios_->weights);
  return part;
}

double ScaledProblem::find_base_level(const Scenarios& scenarios) const {
  const NodalVector is_fixed(fixed_.begin(), fixed_.end());
  const bool from_boundary = ensemble::dot(*nodes_, is_fixed, is_fixed) > 0;
  const NodalVector shares = from_boundary ? is_fixed : ensemble::row_sums(user_observation_);
  NodalVector values = ensemble::weighted_sum(
      grid().samples, scenarios.weights, from_boundary ? scenarios.load : scenarios.target.random,
      nodes_->owned());
  const double weight =
      ensemble::dot(grid().samples, scenarios.weights, SampleValues(scenarios.size(), 1));
  for (Index i = 0; i < count(values); ++i) {
    values[i] = values[i] / weight + (from_boundary ? load_[i] : scenarios.target.shared[i]);
  }
  return ensemble::dot(*nodes_, shares, values) /
         ensemble::dot(*nodes_, shares, NodalVector(shares.size(), 1));
}

double ScaledProblem::reference(double constant_guess_residual) const {
  const auto values =
      static_cast<double>(nodes_->total() * grid().samples.sum(GlobalIndex{scenarios_->size()}));
  const double norm =
      std::max(constant_guess_residual, 1e-4 * std::abs(base_level_) * std::sqrt(values));
  // If the guess is zero and solves the problem, any reference will do.
  return norm == 0 ? 1 : norm;
}

/// Afterwards a fixed node's row reads  yᵢ = loadᵢ.
void ScaledProblem::normalise_state_equation(Scenarios& scenarios) {
  ensemble::EnsembleMatrix<double>& a = scenarios.stiffness.matrix;
  Field<double>& load = scenarios.load;
  // Sizes that single precision holds with ease are not worth a pass through memory.
  if (const double size = size_of(a, grid()); std::abs(std::log2(size)) > 10) {
    stiffness_unit_ = size;
    for_each_row(a.values.blocks(), a.values.rows(),
                 [&](Index b, Index slot) { a.values[b][slot] *= 1 / size; });
    for_each_row(load.blocks(), nodes_->owned(),
                 [&](Index b, Index i) { load[b][i] *= fixed_[i] ? 1 : 1 / size; });
    for (Index i = 0; i < nodes_->owned(); ++i) load_[i] *= fixed_[i] ? 1 : 1 / size;
  }
  for (Index i = 0; i < nodes_->owned(); ++i) {
    for (Index b = 0; fixed_[i] && b < a.values.blocks(); ++b) {
      a.values[b][a.pattern->slots[a.pattern->starts[i]]] = 1;
    }
  }
}

Prox ScaledProblem::prox(ControlCost cost) const {
  cost.l2 /= adjoint_unit_;
  cost.l1 /= adjoint_unit_;
  return Prox(cost);
}

multigrid::Source ScaledProblem::state_source(const Scenarios& of,
                                              const NodalVector& control) const {
  NodalVector shared = ensemble::multiply(actuation_, control);
  for (Index i = 0; i < count(shared); ++i) shared[i] += load_[i];
  return {SampleValues(of.size(), 1), std::move(shared), &of.load};
}

multigrid::Source ScaledProblem::adjoint_source(const Scenarios& of, SampleValues slopes) const {
  return {std::move(slopes), tracking_, &of.tracking};
}

void ScaledProblem::set_to_guess(Guess guess, Unknowns& x) const {
  const ensemble::NodalData& target = scenarios_->target;
  const multigrid::Source load{SampleValues(scenarios_->size(), 1), load_, &scenarios_->load};
  if (x.blocks() == 0) x = {scenarios_->weights.blocks(), nodes_->size()};
  for_each_row(x.blocks(), nodes_->owned(), [&](Index b, Index i) {
    const Lanes<double> free =
        load.factors.block(b) * (guess == Guess::constant ? base_level_ : target(b, i));
    x.state()[b][i] = fixed_[i] ? load[b][i] : free;
    x.adjoint()[b][i] = 0;
  });
}

NodalVector ScaledProblem::mean_adjoint(const Scenarios& of, const Unknowns& x) const {
  return ensemble::with_ghosts(
      *nodes_, ensemble::weighted_sum(grid().samples, of.weights, x.adjoint(), nodes_->owned()));
}

SampleValues ScaledProblem::costs(Field<double>& state) const {
  ensemble::update_ghosts(*nodes_, state);
  const ensemble::NodalData& target = scenarios_->target;
  const auto term = [&](Index b, Index i) {
    const auto misfit = [&](Index k) { return state[b][k] - target(b, k); };
    return 0.5 * misfit(i) * row_times<double>(user_observation_, i, misfit);
  };
  return ensemble::sum_over_nodes(grid().space, scenarios_->size(), nodes_->owned(), term);
}

Field<double> ScaledProblem::cost_gradients(const Scenarios& of, const Field<double>& state) const {
  Field<double> gradients(state.blocks(), nodes_->owned());
  for_each_row(state.blocks(), nodes_->owned(), [&](Index b, Index i) {
    gradients[b][i] =
        row_times<double>(observation_, i, [&](Index k) { return state[b][k]; }) - tracking_[i];
    if (of.tracking.blocks() > 0) gradients[b][i] -= of.tracking[b][i];
  });
  return gradients;
}

ScaledProblem::Parabolas ScaledProblem::costs_along(const Field<double>& from,
                                                    const Field<double>& to) const {
  const ensemble::NodalData& target = scenarios_->target;
  const auto with_step = [&](const auto& other) {
    const auto term = [&](Index b, Index i) {
      const auto step = [&](Index k) { return to[b][k] - from[b][k]; };
      return other(b, i) * row_times<double>(user_observation_, i, step);
    };
    return ensemble::sum_over_nodes(grid().space, scenarios_->size(), nodes_->owned(), term);
  };
  return {with_step([&](Index b, Index i) { return from[b][i] - target(b, i); }),
          with_step([&](Index b, Index i) { return to[b][i] - from[b][i]; })};
}

double ScaledProblem::control_product(const NodalVector& u, const NodalVector& v) const {
  return ensemble::dot(*nodes_, u, ensemble::multiply(user_actuation_, v));
}

double ScaledProblem::control_cost(const ControlCost& cost, const NodalVector& control) const {
  NodalVector sizes = control;
  for (double& u : sizes) u = std::abs(u);
  return cost.l2 / 2 * control_product(control, control) +
         cost.l1 * ensemble::dot(*nodes_, control_measure_, sizes);
}

std::vector<double> ScaledProblem::of_all_samples(const SampleValues& values) const {
  return grid().samples.all_gather(values.to_vector());
}

}  // namespace tutti::optimize
