#include "multigrid/smoothers/coupling_strength.hpp"

#include <cmath>
#include <limits>

#include "ensemble/loops.hpp"

namespace tutti::multigrid {

template <class Real>
double coupling_strength(const Operator<Real>& system) {
  if (system.coupling == nullptr) return 0;
  const Coupling& coupling = *system.coupling;
  if (coupling.regularisation || coupling.observation.varies() || coupling.actuation.varies()) {
    return std::numeric_limits<double>::infinity();
  }
  const EnsembleMatrix<Real>& a = system.stiffness->matrix;
  const parallel::Grid& grid = system.nodes->grid();
  const auto term = [&](Index b, Index i) {
    const Lanes<Real> factor = ensemble::convert<Real>(coupling.gradient.factors.block(b) *
                                                       coupling.observation.factors.block(b));
    return factor / a.diagonal(b, i) / a.diagonal(b, i);
  };
  const NodalVector squares =
      ensemble::sum_over_samples(grid.samples, a.values.blocks(), system.nodes->owned(), term);
  const auto largest = [&](const SharedMatrix& matrix) {
    double most = 0;
    for (Index i = 0; i < count(squares); ++i) {
      most = std::max(most, std::abs(squares[i]) * matrix.diagonal(i) * matrix.diagonal(i));
    }
    return std::sqrt(grid.space.max(most));
  };
  const double observed = largest(coupling.observation.shared);
  const double shared =
      std::max(observed, std::sqrt(observed * largest(coupling.actuation.shared)));
  if (!coupling.diagonal) return shared;

  const NodalVector gains = ensemble::sum_over_samples(
      grid.samples, a.values.blocks(), system.nodes->owned(), [&](Index b, Index i) {
        const Lanes<double> pivot = ensemble::convert<double>(a.diagonal(b, i));
        return abs(coupling.gradient.factors.block(b) * (*coupling.diagonal)[b][i]) / pivot / pivot;
      });
  double most = 0;
  for (Index i = 0; i < count(gains); ++i) {
    most = std::max(most, gains[i] * std::abs(coupling.actuation.shared.diagonal(i)));
  }
  return std::max(shared, std::sqrt(grid.space.max(most)));
}

template double coupling_strength(const Operator<float>&);
template double coupling_strength(const Operator<double>&);

}  // namespace tutti::multigrid
