#include "bench/peers/newton_states.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace tutti::bench {

NewtonStates::NewtonStates(const FreeNodeSystem& system, SampleSolvers& solvers)
    : system_(system), solvers_(solvers), samples_(system.samples.size()) {
  for (Index i = 0; i < system.pattern.rows(); ++i) {
    Index e = system.pattern.starts[i];
    while (system.pattern.columns[e] != i) ++e;
    diagonal_.push_back(e);
  }
}

void NewtonStates::set_stiffness(Index sample, Vector values) {
  samples_[sample].stiffness = std::move(values);
  samples_[sample].accepted.assign(diagonal_.size(), system_.samples[sample].typical_state);
}

const Vector& NewtonStates::find(Index sample, const Vector& load) {
  Sample& own = samples_[sample];
  own.found = own.accepted;
  if (own.factored_at.empty()) factor_at(sample, own.found);
  if (!converge(sample, load, own.found)) std::ranges::fill(own.found, std::nan(""));
  return own.found;
}

void NewtonStates::accept() {
  for (Sample& sample : samples_) sample.accepted = sample.found;
}

void NewtonStates::factor_at_accepted(Index sample) {
  const Sample& own = samples_[sample];
  if (own.factored_at != own.accepted) factor_at(sample, own.accepted);
}

void NewtonStates::factor_at(Index sample, const Vector& state) {
  Vector jacobian = samples_[sample].stiffness;
  const Vector slopes = system_.samples[sample].nonlinearity.derivative(1, state);
  for (Index i = 0; i < count(slopes); ++i) jacobian[diagonal_[i]] += slopes[i];
  solvers_.set_matrix(sample, std::move(jacobian));
  samples_[sample].factored_at = state;
}

Vector NewtonStates::correction(Index sample, const Vector& load, const Vector& state) {
  Vector residual = load;
  add(-1, multiply(system_.pattern, samples_[sample].stiffness, state), residual);
  add(-1, system_.samples[sample].nonlinearity.derivative(0, state), residual);
  if (is_zero(residual)) return residual;
  ++solves_;
  solvers_.solve(sample, 0, residual);
  return residual;
}

// Progress is measured by the next correction with the same factor, which needs no scaling of the
// residual, and is the next step if the factor is kept.
bool NewtonStates::converge(Index sample, const Vector& load, Vector& state) {
  constexpr int most_steps = 200;
  constexpr double accuracy = 1e-12;
  constexpr double rounding = 1e-9;  // Steps this short stop shrinking only for that reason.
  // A factorisation costs about ten solves, so an old factor is worth keeping down to this rate.
  constexpr double slowest_rate = 0.1;

  Vector step = correction(sample, load, state);
  double damping = 1;
  for (int k = 0; k < most_steps; ++k) {
    const double length = norm(step);
    if (length <= accuracy * norm(state)) return true;
    Vector trial = state;
    add(damping, step, trial);
    Vector next = correction(sample, load, trial);
    const double rate = norm(next) / length;
    const bool is_fresh = samples_[sample].factored_at == state;
    if (rate < 1) {
      state = std::move(trial);
      step = std::move(next);
      if (rate * norm(step) <= accuracy * norm(state)) {
        add(1, step, state);
        return true;
      }
    }
    if (rate <= slowest_rate) continue;
    if (length <= rounding * norm(state) && rate > 0.5) return true;
    if (rate < 1 || !is_fresh) {
      factor_at(sample, state);
      step = correction(sample, load, state);
      damping = 1;
    } else {
      damping /= 2;
    }
  }
  return false;
}

}  // namespace tutti::bench
