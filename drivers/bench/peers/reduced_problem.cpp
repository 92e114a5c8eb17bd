#include "bench/peers/reduced_problem.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "bench/peers/sample_loop.hpp"

namespace tutti::bench {

ReducedProblem::ReducedProblem(const app::Discretisation& discrete,
                               const optimize::Options& options,
                               std::unique_ptr<SampleCosts> sample_costs)
    : groups_(discrete.grid().samples),
      first_sample_(static_cast<Index>(discrete.share().begin)),
      sample_costs_(std::move(sample_costs)),
      weights_(discrete.samples()),
      risk_(options.risk),
      is_cvar_(options.risk.kind == optimize::RiskKind::cvar),
      l2_(options.control.l2),
      lower_(control_positions().size(), options.control.lower),
      upper_(control_positions().size(), options.control.upper),
      shares_(system().samples.size()) {
  for (Index j = 0; j < count(shares_); ++j)
    weights_[first_sample_ + j] = system().samples[j].weight;
  groups_.sum_each(weights_);
  for (Index k = 0; k < count(options.actuators); ++k) {
    lower_[k] = options.actuators[k].lower;
    upper_[k] = options.actuators[k].upper;
    prices_.push_back(options.actuators[k].price);
  }
}

void ReducedProblem::find_costs(const Vector& u) {
  if (evaluated_at_ == u) return;
  evaluated_at_ = u;
  costs_.assign(weights_.size(), 0);
  std::ranges::copy(sample_costs_->values(u), costs_.begin() + first_sample_);
  groups_.sum_each(costs_);
}

double ReducedProblem::mean_cost(const Vector& u) {
  find_costs(u);
  return dot(costs_, weights_);
}

double ReducedProblem::value(const Vector& u) {
  if (!std::isfinite(mean_cost(u))) return std::nan("");
  return risk_.value(costs_, weights_) + l2_ / 2 * inner_product(u, u) + dot(prices_, u);
}

const Vector& ReducedProblem::gradient(const Vector& u) {
  if (expanded_at_ == u) return gradient_;
  expanded_at_ = u;
  find_costs(u);
  const double threshold = risk_.threshold(costs_, weights_);
  for (Index j = 0; j < count(shares_); ++j) {
    const double weight = weights_[first_sample_ + j];
    const optimize::Risk::Derivatives g = risk_(costs_[first_sample_ + j] - threshold);
    shares_[j] = {weight * g.slope, weight * g.curvature};
  }
  gradient_ = sample_costs_->gradient(shares_);
  groups_.sum_each(gradient_);
  add(l2_, u, gradient_);
  add(1, prices_, gradient_);
  return gradient_;
}

/// This rank's part of  Σⱼ ζⱼ g''ⱼ (δQⱼ - δt) ∇Qⱼ,  where the threshold t moves so that it stays
/// the minimiser.
Vector ReducedProblem::curvature_term(const Vector& direction) const {
  std::vector<const RiskShare*> bent;
  for (const RiskShare& share : shares_) {
    if (share.curvature > 0) bent.push_back(&share);
  }
  const Vector weighted = control_mass() * direction;
  Vector changes(bent.size());
  for_each_sample(count(bent), [&](Index j) { changes[j] = dot(bent[j]->gradient, weighted); });
  Vector totals(2);
  for (Index j = 0; j < count(bent); ++j) {
    totals[0] += bent[j]->curvature * changes[j];
    totals[1] += bent[j]->curvature;
  }
  groups_.sum_each(totals);
  const double shift = totals[1] > 0 ? totals[0] / totals[1] : 0;
  return sum_over_samples(count(bent), count(direction), [&](Index j, Vector& sum) {
    add(bent[j]->curvature * (changes[j] - shift), bent[j]->gradient, sum);
  });
}

Vector ReducedProblem::hessian_times(const Vector& u, const Vector& direction) {
  gradient(u);
  Vector product = sample_costs_->hessian_times(shares_, direction);
  if (!risk_.is_neutral()) add(1, curvature_term(direction), product);
  groups_.sum_each(product);
  add(l2_, direction, product);
  return product;
}

void ReducedProblem::set_smoothing(double smoothing) {
  if (smoothing == this->smoothing()) return;
  risk_ = risk_.with_width(smoothing);
  expanded_at_.reset();
}

double ReducedProblem::solves_per_sample() const {
  return static_cast<double>(groups_.sum(sample_costs_->solves())) / count(weights_);
}

}  // namespace tutti::bench
