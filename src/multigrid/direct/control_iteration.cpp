#include "multigrid/direct/control_iteration.hpp"

#include <algorithm>
#include <cmath>

namespace tutti::multigrid {
namespace {

void add(double factor, const NodalVector& x, NodalVector& y) {
#pragma omp simd
  for (std::size_t i = 0; i < y.size(); ++i) y[i] += factor * x[i];
}

double dot(const NodalVector& a, const NodalVector& b) {
  double total = 0;
#pragma omp simd simdlen(16) reduction(+ : total)
  for (std::size_t i = 0; i < a.size(); ++i) total += a[i] * b[i];
  return total;
}

}  // namespace

ControlIteration::ControlIteration(parallel::Communicator ranks, Index most_directions,
                                   const NodalVector& weights, Map system, Map preconditioner)
    : ranks_(std::move(ranks)),
      most_directions_(most_directions),
      nodes_(count(weights)),
      system_(std::move(system)),
      preconditioner_(std::move(preconditioner)) {
  for (Index i = 0; i < nodes_; ++i) {
    if (weights[i] != 0) acting_.push_back({i, std::sqrt(weights[i])});
  }
}

NodalVector ControlIteration::packed(const NodalVector& whole) const {
  NodalVector values;
  values.reserve(acting_.size());
  for (const auto& [node, scale] : acting_) values.push_back(scale * whole[node]);
  return values;
}

NodalVector ControlIteration::unpacked(const NodalVector& values) const {
  NodalVector whole(nodes_);
  for (Index k = 0; k < count(values); ++k) whole[acting_[k].node] = values[k] / acting_[k].scale;
  return whole;
}

void ControlIteration::add_direction(const NodalVector& residual) {
  // The first directions hold the largest eigenvalues, so it is the later ones that make room.
  if (count(directions_) == most_directions_) directions_.resize(directions_.size() * 3 / 4);
  Direction next{packed(preconditioner_(unpacked(residual))), {}};
  // What is left of an image that has nearly cancelled is mostly rounding, so it is formed again.
  constexpr double most_cancellation = 1e8;
  double norm = 0;
  for (int pass = 0; pass < 3; ++pass) {
    next.image = packed(system_(unpacked(next.step)));
    const double before = std::sqrt(dot(next.image, next.image));
    for (const Direction& known : directions_) {
      const double overlap = dot(known.image, next.image);
      add(-overlap, known.step, next.step);
      add(-overlap, known.image, next.image);
    }
    norm = std::sqrt(dot(next.image, next.image));
    if (!ranks_.any(most_cancellation * norm < before)) break;
  }
  for (NodalVector* vector : {&next.step, &next.image}) {
    for (double& value : *vector) value = norm > 0 ? value / norm : 0;
  }
  directions_.push_back(std::move(next));
  ++found_;
}

// The residual is the error that is left in the mean adjoint, which should equal q.
bool ControlIteration::is_small_when_packed(const NodalVector& residual,
                                            const NodalVector& q) const {
  constexpr double accuracy = 0.03;
  return !ranks_.any(dot(residual, residual) > accuracy * accuracy * dot(q, q));
}

ControlIteration::Correction ControlIteration::correction(const NodalVector& residual,
                                                          const NodalVector& start) {
  constexpr double rounding = 1e-12;
  NodalVector h = packed(residual);
  NodalVector q = packed(start);
  NodalVector change(h.size());
  const double floor = rounding * rounding * dot(h, h);
  const auto follow = [&](const Direction& direction) {
    const double length = dot(direction.image, h);
    add(length, direction.step, change);
    add(length, direction.step, q);
    add(-length, direction.image, h);
  };
  for (const Direction& direction : directions_) follow(direction);
  for (Index step = 0; step < most_directions_; ++step) {
    if (is_small_when_packed(h, q) || !ranks_.any(dot(h, h) > floor))
      return {unpacked(change), true};
    add_direction(h);
    follow(directions_.back());
  }
  return {unpacked(change), false};
}

}  // namespace tutti::multigrid
