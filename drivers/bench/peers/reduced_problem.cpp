#include "bench/peers/reduced_problem.hpp"

#include <omp.h>

#include <utility>

#include "bench/peers/sample_loop.hpp"

namespace tutti::bench {

ReducedProblem::ReducedProblem(const app::Discretisation& discrete,
                               const optimize::Options& options,
                               std::unique_ptr<SampleSolvers> solvers)
    : groups_(discrete.grid().samples),
      first_sample_(static_cast<Index>(discrete.share().begin)),
      cost_(options.control),
      risk_(options.risk),
      solvers_(std::move(solvers)),
      system_(discrete, *solvers_),
      weights_(discrete.samples()),
      misfits_(system_.samples.size()),
      expansions_(system_.samples.size()) {
  for (Index j = 0; j < count(system_.samples); ++j) {
    weights_[first_sample_ + j] = system_.samples[j].weight;
  }
  groups_.sum_each(weights_);
}

template <class Term>
Vector ReducedProblem::sum_over_samples(const Term& term) const {
  Vector total(control_nodes().size());
  std::vector<Vector> sums(omp_get_max_threads(), total);
  for_each_sample(count(system_.samples), [&](Index j) { term(j, sums[omp_get_thread_num()]); });
  for (const Vector& sum : sums) add(1, sum, total);
  groups_.sum_each(total);
  return total;
}

Vector ReducedProblem::solved(Index sample, Vector b) {
  if (is_zero(b)) return b;
#pragma omp atomic
  ++solves_;
  solvers_->solve(sample, solve_tolerance_, b);
  return b;
}

void ReducedProblem::solve_states(const Vector& u) {
  if (evaluated_at_ == u) return;
  evaluated_at_ = u;
  costs_.assign(weights_.size(), 0);
  const Vector forcing = system_.actuation * u;
  for_each_sample(count(system_.samples), [&](Index j) {
    const FreeNodeSystem::Sample& sample = system_.samples[j];
    Vector load = forcing;
    add(1, *sample.load, load);
    const Vector state = solved(j, std::move(load));
    Vector& misfit = misfits_[j] = is_zero(state) ? Vector() : system_.observation * state;
    costs_[first_sample_ + j] =
        dot(misfit, state) / 2 + dot(state, *sample.slope) + sample.constant;
    if (!misfit.empty()) add(1, *sample.slope, misfit);
  });
  groups_.sum_each(costs_);
}

double ReducedProblem::value(const Vector& u) {
  solve_states(u);
  return risk_.value(costs_, weights_) + cost_.l2 / 2 * inner_product(u, u);
}

const Vector& ReducedProblem::gradient(const Vector& u) {
  if (expanded_at_ == u) return gradient_;
  expanded_at_ = u;
  solve_states(u);
  const double threshold = risk_.threshold(costs_, weights_);
  gradient_ = sum_over_samples([&](Index j, Vector& sum) {
    const FreeNodeSystem::Sample& sample = system_.samples[j];
    const optimize::Risk::Derivatives g = risk_(costs_[first_sample_ + j] - threshold);
    expansions_[j] = {sample.weight * g.slope, sample.weight * g.curvature, {}};
    if (g.slope == 0) return;
    Vector own = system_.trace * solved(j, misfits_[j].empty() ? *sample.slope : misfits_[j]);
    add(expansions_[j].slope, own, sum);
    if (g.curvature > 0) expansions_[j].gradient = std::move(own);
  });
  add(cost_.l2, u, gradient_);
  return gradient_;
}

/// Σⱼ ζⱼ g''ⱼ (δQⱼ - δt) ∇Qⱼ, where the threshold t moves so that it stays the minimiser.
Vector ReducedProblem::curvature_term(const Vector& direction) const {
  const Vector weighted = control_mass() * direction;
  Vector changes(expansions_.size());
  for_each_sample(count(changes),
                  [&](Index j) { changes[j] = dot(expansions_[j].gradient, weighted); });
  Vector totals(2);
  for (Index j = 0; j < count(changes); ++j) {
    totals[0] += expansions_[j].curvature * changes[j];
    totals[1] += expansions_[j].curvature;
  }
  groups_.sum_each(totals);
  const double shift = totals[1] > 0 ? totals[0] / totals[1] : 0;
  return sum_over_samples([&](Index j, Vector& sum) {
    add(expansions_[j].curvature * (changes[j] - shift), expansions_[j].gradient, sum);
  });
}

Vector ReducedProblem::hessian_times(const Vector& u, const Vector& direction) {
  gradient(u);
  const Vector forcing = system_.actuation * direction;
  Vector product = sum_over_samples([&](Index j, Vector& sum) {
    if (expansions_[j].slope == 0) return;
    const Vector adjoint = solved(j, system_.observation * solved(j, forcing));
    add(expansions_[j].slope, system_.trace * adjoint, sum);
  });
  if (!is_quadratic()) add(1, curvature_term(direction), product);
  add(cost_.l2, direction, product);
  return product;
}

double ReducedProblem::solves_per_sample() const {
  return static_cast<double>(groups_.sum(solves_)) / count(weights_);
}

}  // namespace tutti::bench
