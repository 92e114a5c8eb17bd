#include "multigrid/direct/typical_sample.hpp"

#include <algorithm>
#include <cmath>

#include "ensemble/loops.hpp"

namespace tutti::multigrid {

TypicalSample::TypicalSample(const parallel::Communicator& ranks, const FactorPlan& plan,
                             const Stiffness<double>& stiffness, Index samples)
    : plan_(plan),
      pattern_(stiffness.matrix.pattern),
      values_(pattern_->slot_count),
      skew_(stiffness.transposed ? values_.size() : 0) {
  const EnsembleMatrix<double>& a = stiffness.matrix;
  // A matrix is taken as conductances: to each neighbour, and in the diagonal's slot to ground.
  // Each sample's count in inverse proportion to the softer of their two ends.
  const ensemble::Pattern& pattern = *pattern_;
  const SampleValues is_sample(samples, 1);
  std::vector<double> weights(values_.size());
  ensemble::for_each_row(1, pattern.rows(), [&](Index, Index i) {
    for (Index b = 0; b < a.values.blocks(); ++b) {
      for (Index e = pattern.starts[i]; e < pattern.starts[i + 1]; ++e) {
        if (!pattern.stores(i, e)) continue;
        const Index k = pattern.columns[e];
        const Index slot = pattern.slots[e];
        const bool is_fixed = pattern.is_isolated(k);
        const Lanes<double> weight =
            is_sample.block(b) / min(abs(a.diagonal(b, i)), abs(a.diagonal(b, is_fixed ? i : k)));
        const Lanes<double> skew = 0.5 * (a.values[b][slot] - stiffness.adjoint().values[b][slot]);
        const Lanes<double> conductance =
            k == i ? ensemble::row_times(a, b, i, [](Index) { return 1.0; })
                   : skew - a.values[b][slot];
        if (!skew_.empty()) skew_[slot] += sum(weight * skew);
        values_[slot] += sum(weight * conductance);
        weights[slot] += sum(weight);
      }
    }
  });
  ranks.sum_each(values_);
  ranks.sum_each(weights);
  ranks.sum_each(skew_);
  for (Index s = 0; s < count(skew_); ++s) skew_[s] = weights[s] > 0 ? skew_[s] / weights[s] : 0;
  for (Index s = 0; s < count(values_); ++s) {
    values_[s] = weights[s] > 0 ? -std::max(values_[s], 0.0) / weights[s] : -1;
  }
  for (Index i = 0; i < pattern.rows(); ++i) {
    double total = 0;
    double outflow = 0;
    for (Index e = pattern.starts[i]; e < pattern.starts[i + 1]; ++e) {
      total -= values_[pattern.slots[e]];
      if (!skew_.empty()) outflow -= skew_[pattern.slots[e]];
    }
    total += std::max(outflow, 0.0);
    values_[pattern.slots[pattern.starts[i]]] = total > 0 ? total : 1;
  }
}

void TypicalSample::couple(const NodalVector& c, const NodalVector& w,
                           const NodalVector& response) {
  w_ = w;
  ratios_.resize(w.size());
  std::vector<double> shifted = values_;
  for (Index i = 0; i < count(w); ++i) {
    ratios_[i] = w[i] > 0 ? std::sqrt(c[i] / w[i]) : 0;
    // Each sample is soft only in pockets, but their harmonic mean is soft everywhere. A leak keeps
    // its response to a smooth load as small as theirs.
    const double leak = response[i] > 0 ? w[i] / response[i] : 0;
    shifted[pattern_->slots[pattern_->starts[i]]] += ratios_[i] * w[i] + leak;
  }
  std::vector<double> transposed(skew_.size());
  for (Index s = 0; s < count(skew_); ++s) {
    transposed[s] = shifted[s] - skew_[s];
    shifted[s] += skew_[s];
  }
  shifted_.emplace(plan_, *pattern_, shifted, transposed);
}

// With K = A⁻¹ √(CW), S is about (I + K)², and (I + K)⁻¹ = I - (A + √(CW))⁻¹ √(CW).
NodalVector TypicalSample::solve(NodalVector r) const {
  NodalVector x(r.size());
  for (Index i = 0; i < count(r); ++i) x[i] = w_[i] * r[i];
  shifted_->solve(Rows::state, x.data());
  for (Index i = 0; i < count(r); ++i) {
    r[i] -= ratios_[i] * x[i];
    x[i] = ratios_[i] * w_[i] * r[i];
  }
  shifted_->solve(Rows::adjoint, x.data());
  for (Index i = 0; i < count(r); ++i) r[i] = w_[i] > 0 ? r[i] - x[i] : 0;
  return r;
}

}  // namespace tutti::multigrid
