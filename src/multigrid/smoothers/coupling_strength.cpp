#include "multigrid/smoothers/coupling_strength.hpp"

#include <cmath>
#include <limits>

#include "ensemble/loops.hpp"

namespace tutti::multigrid {
namespace {

/// The largest product of the two at one node, or at two nodes if it is quartered for each link
/// between them. Below `negligible` it may be too small.
double largest_product_nearby(const parallel::NodeMap& nodes, const ensemble::Pattern& pattern,
                              NodalVector spreading, const NodalVector& fixed, double negligible) {
  constexpr double decay = 0.25;
  const auto largest = [&](const auto& value) {
    double most = 0;
    for (Index i = 0; i < nodes.owned(); ++i) most = std::max(most, value(i));
    return nodes.grid().space.max(most);
  };
  double bound =
      largest([&](Index i) { return spreading[i]; }) * largest([&](Index i) { return fixed[i]; });
  while (true) {
    const double found = largest([&](Index i) { return spreading[i] * fixed[i]; });
    bound *= decay;
    if (!(bound > std::max(found, negligible)) || std::isinf(bound)) return found;
    const NodalVector before = ensemble::with_ghosts(nodes, spreading);
    for (Index i = 0; i < nodes.owned(); ++i) {
      for (Index e = pattern.starts[i]; e < pattern.starts[i + 1]; ++e) {
        spreading[i] = std::max(spreading[i], decay * before[pattern.columns[e]]);
      }
    }
  }
}

}  // namespace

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
  const auto relative = [&](const SharedMatrix& matrix) {
    NodalVector sizes(squares.size());
    for (Index i = 0; i < count(sizes); ++i) {
      sizes[i] = std::sqrt(std::abs(squares[i])) * std::abs(matrix.diagonal(i));
    }
    return sizes;
  };
  const double shared = std::sqrt(
      largest_product_nearby(*system.nodes, *a.pattern, relative(coupling.observation.shared),
                             relative(coupling.actuation.shared), weak_coupling * weak_coupling));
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
