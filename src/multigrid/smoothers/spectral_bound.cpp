#include "multigrid/smoothers/spectral_bound.hpp"

#include <cmath>

namespace tutti::multigrid {
namespace {

/// A number in (-½, ½) that looks random and depends on the id alone.
double noise(GlobalIndex id) {
  auto bits = static_cast<std::uint64_t>(id + 1) * 0x9E3779B97F4A7C15U;
  bits = (bits ^ (bits >> 31)) * 0xBF58476D1CE4E5B9U;
  return std::ldexp(static_cast<double>(bits >> 11), -53) - 0.5;
}

}  // namespace

double spectral_bound(const parallel::NodeMap& nodes, const SharedMatrix& matrix) {
  // The power method approaches from below; after these steps it is within the margin.
  constexpr int steps = 15;
  constexpr double margin = 1.05;
  NodalVector x(nodes.size());
  // With equal energy at every node, no stiff region hides the eigenvalues of the others.
  for (Index i = 0; i < nodes.owned(); ++i) {
    const double diagonal = std::abs(matrix.diagonal(i));
    x[i] = diagonal == 0 ? 0 : noise(nodes.ids()[i]) / std::sqrt(diagonal);
  }
  nodes.update_ghosts(x);
  NodalVector product;
  NodalVector previous;
  for (int step = 0; step < steps; ++step) {
    product = ensemble::multiply(matrix, x);
    previous = x;
    for (Index i = 0; i < nodes.owned(); ++i) {
      x[i] = matrix.diagonal(i) == 0 ? 0 : product[i] / matrix.diagonal(i);
    }
    nodes.update_ghosts(x);
  }
  const double energy = ensemble::dot(nodes, previous, product);
  return energy == 0 ? 1 : margin * std::abs(ensemble::dot(nodes, x, product) / energy);
}

}  // namespace tutti::multigrid
