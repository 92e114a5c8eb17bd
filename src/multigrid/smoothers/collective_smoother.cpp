#include "multigrid/smoothers/collective_smoother.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "ensemble/loops.hpp"
#include "multigrid/smoothers/coupling_strength.hpp"
#include "multigrid/smoothers/spectral_bound.hpp"

namespace tutti::multigrid {
namespace {

/// Greedy colours of this rank's graph, as many on every rank.
std::vector<std::vector<Index>> colour(const Level& level) {
  const ensemble::Pattern& graph = *level.mean.pattern;
  std::vector<std::vector<Index>> rows;
  std::vector<Index> colour_of(level.nodes->size(), -1);
  std::vector<Index> taken_for;
  for (Index i = 0; i < graph.rows(); ++i) {
    for (Index e = graph.starts[i]; e < graph.starts[i + 1]; ++e) {
      if (const Index c = colour_of[graph.columns[e]]; c >= 0) taken_for[c] = i;
    }
    Index c = 0;
    while (c < count(rows) && taken_for[c] == i) ++c;
    if (c == count(rows)) {
      rows.emplace_back();
      taken_for.push_back(-1);
    }
    colour_of[i] = c;
    rows[c].push_back(i);
  }
  rows.resize(level.nodes->grid().space.max(count(rows)));
  return rows;
}

/// The part of the spectrum that Chebyshev weights should damp.
struct Band {
  double smallest;
  double largest;
};

/// A strong coupling brings in the spectrum of the mass matrix, and spreads the eigenvalues over
/// the disc whose diameter is [0, largest]. A cubic stays below one there only if its band is
/// narrow.
template <class Real>
Band band_to_damp(const Level& level, const Operator<Real>& system, bool is_hard) {
  if (!level.spectral_bound) level.spectral_bound = spectral_bound(*level.nodes, level.mean);
  double largest = *level.spectral_bound;
  // Two nodes that one sample ties together have an eigenvalue of two, which the mean may not show.
  if (is_hard) largest = std::max(largest, 2.1);
  if (!system.stiffness->transposed && coupling_strength(system) < moderate_coupling)
    return {largest / 6, largest};
  if (system.coupling != nullptr && system.coupling->observation.is_shared()) {
    largest = std::max(largest, spectral_bound(*level.nodes, system.coupling->observation.shared));
  }
  return {largest / 3, largest};
}

/// The inverse roots of Chebyshev polynomials. Cubics are repeated, because higher degrees grow
/// too fast off the real axis.
std::vector<double> chebyshev_weights(int sweeps, Band band) {
  constexpr int highest_degree = 3;
  const auto [smallest, largest] = band;
  std::vector<double> weights;
  for (int left = (sweeps + highest_degree - 1) / highest_degree; left > 0; --left) {
    const int degree = (sweeps - count(weights)) / left;
    for (int k = 0; k < degree; ++k) {
      const double root = std::cos(std::numbers::pi * (k + 0.5) / degree);
      weights.push_back(2 / (largest + smallest + (largest - smallest) * root));
    }
  }
  return weights;
}

/// The inverse of  gᵢ + Σⱼ dⱼ cⱼ eⱼ / aⱼ²  at each node.
template <class Real>
NodalVector inverse_schur_complements(const Operator<Real>& system) {
  const Coupling& coupling = *system.coupling;
  const EnsembleMatrix<Real>& stiffness = system.stiffness->matrix;
  const auto term = [&](Index b, Index i) {
    const Lanes<double> a = ensemble::convert<double>(system.pivot(b, i));
    return coupling.gradient.diagonal<double>(b, i) * coupling.observation_diagonal<double>(b, i) *
           coupling.actuation.diagonal<double>(b, i) / (a * a);
  };
  NodalVector schur = ensemble::sum_over_samples(
      system.nodes->grid().samples, stiffness.values.blocks(), system.nodes->owned(), term);
  for (Index i = 0; i < count(schur); ++i) {
    const double pivot =
        schur[i] + (coupling.regularisation ? coupling.regularisation->diagonal(i) : 1);
    schur[i] = pivot == 0 ? 0 : 1 / pivot;
  }
  return schur;
}

}  // namespace

template <class Real>
CollectiveSmoother<Real>::CollectiveSmoother(const Level& level, const Operator<Real>& system,
                                             const CycleOptions& options, Vector<Real>& residual,
                                             const OwnWeights* own)
    : transfer_(level.coarser->transfer()),
      own_(own),
      system_(system),
      residual_(residual),
      all_rows_(level.nodes->owned()),
      inverse_pivots_(ensemble::blocks_for(system.samples), level.nodes->owned()) {
  ensemble::for_each_row(inverse_pivots_.blocks(), count(all_rows_), [&](Index b, Index i) {
    inverse_pivots_[b][i] = Real{1} / system.pivot(b, i);
  });
  std::iota(all_rows_.begin(), all_rows_.end(), 0);
  // Chebyshev weights amplify the complex eigenvalues that advection brings.
  const bool gauss_seidel =
      options.smoother == Smoother::gauss_seidel ||
      (options.smoother == Smoother::automatic && system.stiffness->transposed);
  colours_ = gauss_seidel ? colour(level) : std::vector<std::vector<Index>>{all_rows_};
  if (gauss_seidel || options.smoother == Smoother::jacobi) {
    pre_weights_.assign(options.pre_sweeps, gauss_seidel ? 1 : options.damping);
    post_weights_.assign(options.post_sweeps, gauss_seidel ? 1 : options.damping);
  } else {
    const Band band = band_to_damp(level, system, own != nullptr);
    pre_weights_ = chebyshev_weights(options.pre_sweeps, band);
    post_weights_ = chebyshev_weights(options.post_sweeps, band);
    std::reverse(post_weights_.begin(), post_weights_.end());
  }
  if (system.coupling == nullptr) return;
  inverse_schur_ = inverse_schur_complements(system);
  c_ = {system.coupling->observation, count(all_rows_)};
  d_ = {system.coupling->gradient, count(all_rows_)};
  e_ = {system.coupling->actuation, count(all_rows_)};
}

template <class Real>
CollectiveSmoother<Real>::Diagonal::Diagonal(const Block& block, Index rows) : shared(rows, 1) {
  for (Index b = 0; b < block.factors.blocks(); ++b)
    factors.push_back(ensemble::convert<Real>(block.factors.block(b)));
  for (Index i = 0; block.is_shared() && i < rows; ++i)
    shared[i] = static_cast<Real>(block.shared.diagonal(i));
}

template <class Real>
template <class Diagonals>
void CollectiveSmoother<Real>::relax_coupled(const Vector<Real>& r, std::span<const Index> rows,
                                             double weight, const Diagonals& diagonals,
                                             Vector<Real>& x) const {
  const bool has_control = system_.parts().control;
  // An eliminated control matters only where it acts, which bounds or a region can make rare.
  std::vector<Index> acting;
  std::ranges::copy_if(rows, std::back_inserter(acting),
                       [&](Index i) { return has_control || e_.shared[i] != 0; });
  const NodalVector sums = ensemble::sum_over_samples(
      system_.nodes->grid().samples, r.blocks(), count(acting), [&](Index b, Index k) {
        const Index i = acting[k];
        const auto [c, d, e] = diagonals(b, i);
        const Lanes<Real> inverse = inverse_pivots_[b][i];
        return d * inverse * (c * inverse * r.state()[b][i] - r.adjoint()[b][i]);
      });
  if (has_control) x.control.resize(all_rows_.size());
  std::vector<Real> changes(all_rows_.size());
  for (Index k = 0; k < count(acting); ++k) {
    const Index i = acting[k];
    const double change =
        inverse_schur_[i] * (sums[k] + (has_control && !r.control.empty() ? r.control[i] : 0));
    changes[i] = static_cast<Real>(change);
    if (has_control) x.control[i] += weight * change;
  }
  const auto step = static_cast<Real>(weight);
  ensemble::for_each_row(x.blocks(), count(rows), [&](Index b, Index k) {
    const Index i = rows[k];
    const auto [c, d, e] = diagonals(b, i);
    const Lanes<Real> inverse = inverse_pivots_[b][i];
    const Lanes<Real> dy = inverse * (r.state()[b][i] - e * changes[i]);
    const Lanes<Real> dp = inverse * (r.adjoint()[b][i] - c * dy);
    x.state()[b][i] += step * dy;
    x.adjoint()[b][i] += step * dp;
  });
}

template <class Real>
void CollectiveSmoother<Real>::relax(const Vector<Real>& r, std::span<const Index> rows,
                                     double weight, Vector<Real>& x) const {
  struct Entries {
    Lanes<Real> c, d, e;
  };
  const Coupling* coupling = system_.coupling;
  if (coupling == nullptr) {
    ensemble::for_each_row(
        x.blocks(), count(rows), [&, step = static_cast<Real>(weight)](Index b, Index k) {
          x.state()[b][rows[k]] += step * inverse_pivots_[b][rows[k]] * r.state()[b][rows[k]];
        });
  } else if (coupling->diagonal || coupling->observation.varies() || coupling->gradient.varies() ||
             coupling->actuation.varies()) {
    const auto any = [coupling](Index b, Index i) {
      return Entries{coupling->observation_diagonal<Real>(b, i),
                     coupling->gradient.diagonal<Real>(b, i),
                     coupling->actuation.diagonal<Real>(b, i)};
    };
    relax_coupled(r, rows, weight, any, x);
  } else {
    const auto shared = [this](Index b, Index i) { return Entries{c_(b, i), d_(b, i), e_(b, i)}; };
    relax_coupled(r, rows, weight, shared, x);
  }
}

template <class Real>
void CollectiveSmoother<Real>::sweep(const Vector<Real>& b, const TermValues& amplitudes,
                                     double weight, bool from_zero, Vector<Real>& x) {
  for (const std::vector<Index>& rows : colours_) {
    if (!from_zero) residual(system_, b, x, amplitudes, rows, residual_);
    relax(from_zero ? b : residual_, rows, weight, x);
    from_zero = false;
  }
}

template <class Real>
void CollectiveSmoother<Real>::descend(const Vector<Real>& b, Vector<Real>& x,
                                       Vector<Real>& coarse_b) {
  const Parts parts = system_.parts();
  set_to_zero(parts, x);
  for (Index k = 0; k < count(pre_weights_); ++k) sweep(b, {}, pre_weights_[k], k == 0, x);
  residual(system_, b, x, {}, all_rows_, residual_);
  transfer_.restrict<Real>(parts.of(residual_), parts.of(coarse_b), own_);
  if (parts.control) coarse_b.control = transfer_.restricted(residual_.control);
}

template <class Real>
void CollectiveSmoother<Real>::ascend(const Vector<Real>& b, Vector<Real>& coarse_x,
                                      const TermValues& amplitudes, Vector<Real>& x) {
  const Parts parts = system_.parts();
  transfer_.add_prolonged(parts.of(coarse_x), parts.of(x), own_);
  if (parts.control) {
    const NodalVector correction = transfer_.prolonged(coarse_x.control);
    x.control.resize(correction.size());
    for (Index i = 0; i < count(correction); ++i) x.control[i] += correction[i];
  }
  for (const double weight : post_weights_) sweep(b, amplitudes, weight, false, x);
}

template class CollectiveSmoother<float>;
template class CollectiveSmoother<double>;

}  // namespace tutti::multigrid
