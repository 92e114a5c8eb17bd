#include "multigrid/krylov/magnitudes.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "ensemble/loops.hpp"

namespace tutti::multigrid {
namespace {

template <class Square>
double root_of_sum(const Operator<double>& system, const Square& square) {
  const std::vector<double> sums =
      ensemble::sum_over_rows(system.samples, system.nodes->owned(), square).to_vector();
  return std::sqrt(system.nodes->grid().all.sum(std::reduce(sums.begin(), sums.end())));
}

template <class Real>
double size_of_states(const Operator<double>& system, const Vector<Real>& x) {
  return root_of_sum(system, [&](Index b, Index i) {
    const Lanes<double> y = ensemble::convert<double>(x.state()[b][i]);
    return y * y;
  });
}

template <class Real>
double size_of_mean_state(const Operator<double>& system, const Vector<Real>& x) {
  const parallel::NodeMap& nodes = *system.nodes;
  const NodalVector mean = ensemble::weighted_sum(
      nodes.grid().samples, system.coupling->gradient.factors, x.state(), nodes.owned());
  return std::sqrt(ensemble::dot(nodes, mean, mean));
}

template <class Real>
double size_of_control(const Operator<double>& system, const Vector<Real>& x) {
  const NodalVector u = control_of(*system.nodes, *system.coupling, x);
  const Block& actuation = system.coupling->actuation;
  NodalVector weighted = u;
  for (Index i = 0; actuation.is_shared() && i < count(u); ++i) {
    weighted[i] *= std::abs(actuation.shared.diagonal(i));
  }
  return std::sqrt(ensemble::dot(*system.nodes, u, weighted));
}

double share_of(double part, double whole) { return part == 0 ? 0 : part / whole; }

}  // namespace

double size_of_terms(const Operator<double>& system, const Vector<double>& x,
                     std::span<const double> squared_weights) {
  const Coupling* coupling = system.coupling;
  return root_of_sum(system, [&](Index b, Index i) {
    const Lanes<double>& a = system.stiffness->matrix.diagonal(b, i);
    const Lanes<double>& y = x.state()[b][i];
    if (coupling == nullptr) return squared_weights[i] * a * a * y * y;
    const Lanes<double>& p = x.adjoint()[b][i];
    const Lanes<double> c = coupling->observation_diagonal<double>(b, i);
    const Lanes<double> e = coupling->actuation.diagonal<double>(b, i);
    return squared_weights[i] * ((a * a + c * c) * y * y + (a * a + e * e) * p * p);
  });
}

template <class Real>
Shares relative_size(const Operator<double>& system, const Vector<Real>& change,
                     const Vector<double>& x) {
  const double states = share_of(size_of_states(system, change), size_of_states(system, x));
  if (system.coupling == nullptr) return {states, states};
  return {states,
          std::max(share_of(size_of_mean_state(system, change), size_of_mean_state(system, x)),
                   share_of(size_of_control(system, change), size_of_control(system, x)))};
}
template Shares relative_size(const Operator<double>&, const Vector<float>&, const Vector<double>&);
template Shares relative_size(const Operator<double>&, const Vector<double>&,
                              const Vector<double>&);

}  // namespace tutti::multigrid
