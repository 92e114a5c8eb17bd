#include "multigrid/typical_sample.hpp"

#include <algorithm>
#include <cmath>

#include "ensemble/loops.hpp"

namespace tutti::multigrid {

TypicalSample::TypicalSample(const parallel::Communicator& ranks, const CholeskyPlan& plan,
                             const EnsembleMatrix<double>& a, Index samples)
    : plan_(plan), pattern_(a.pattern), values_(a.pattern->slot_count) {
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
        const bool is_fixed = pattern.starts[k + 1] - pattern.starts[k] == 1;
        const Lanes<double> weight =
            is_sample.block(b) / min(a.diagonal(b, i), a.diagonal(b, is_fixed ? i : k));
        const Lanes<double> conductance =
            k == i ? ensemble::row_times(a, b, i, [](Index) { return 1.0; }) : -a.values[b][slot];
        values_[slot] += sum(weight * conductance);
        weights[slot] += sum(weight);
      }
    }
  });
  ranks.sum_each(values_);
  ranks.sum_each(weights);
  for (Index s = 0; s < count(values_); ++s) {
    values_[s] = weights[s] > 0 ? -std::max(values_[s], 0.0) / weights[s] : -1;
  }
  for (Index i = 0; i < pattern.rows(); ++i) {
    double total = 0;
    for (Index e = pattern.starts[i]; e < pattern.starts[i + 1]; ++e) {
      total -= values_[pattern.slots[e]];
    }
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
  shifted_.emplace(plan_, *pattern_, shifted);
}

// With K = A⁻¹ √(CW), S is about (I + K)², and (I + K)⁻¹ = I - (A + √(CW))⁻¹ √(CW).
NodalVector TypicalSample::solve(NodalVector r) const {
  NodalVector x(r.size());
  for (Index i = 0; i < count(r); ++i) x[i] = w_[i] * r[i];
  shifted_->solve(x.data());
  for (Index i = 0; i < count(r); ++i) {
    r[i] -= ratios_[i] * x[i];
    x[i] = ratios_[i] * w_[i] * r[i];
  }
  shifted_->solve(x.data());
  for (Index i = 0; i < count(r); ++i) r[i] = w_[i] > 0 ? r[i] - x[i] : 0;
  return r;
}

}  // namespace tutti::multigrid
