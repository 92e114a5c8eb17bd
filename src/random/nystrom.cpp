#include "random/nystrom.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "random/covariance.hpp"
#include "random/eigenpairs.hpp"
#include "random/hash.hpp"

namespace tutti::random {
namespace {

using Vectors = std::vector<std::vector<double>>;

/// The rule overrates the exponential's cusp at the centre itself. On a lattice of spacing h, the
/// leading error goes if that one value is taken at a distance of -Z(-1) h, where Z is the
/// lattice's Epstein zeta function.
double own_correlation(const Field& field, double weight, int dimension) {
  if (field.covariance != Covariance::exponential) return 1;
  const double distance = std::array{1.0 / 6, 0.2288, 0.2666}[dimension - 1];
  return std::exp(-distance * std::pow(weight, 1.0 / dimension) / field.length.shortest());
}

/// For each parity, the correlations between the orbits, times the `roots` of both their weights.
Vectors matrix_blocks(const Field& field, const mesh::Quadrature& rule, const Orbits& orbits,
                      const std::vector<double>& roots, int dimension) {
  const Correlation correlation(field, rule.points, orbits);
  const Index size = orbits.size();
  std::vector<mesh::Point> points;
  for (Index a = 0; a < size; ++a) points.push_back(rule.points[orbits.member(a, 0)]);
  Vectors blocks(orbits.images);
  for (std::vector<double>& block : blocks) block.resize(std::size_t{1} * size * size);
  std::vector<Correlation::Lanes> rows;
#pragma omp parallel for firstprivate(rows)
  for (Index first = 0; first < size; first += ensemble::lane_count) {
    const Index lanes = std::min(ensemble::lane_count, size - first);
    correlation.by_parity(correlation.in_lanes({&points[first], std::size_t{1} * lanes}), 0, size,
                          rows);
    for (Index k = 0; k < count(rows); ++k) {
      double* const entries = &blocks[k / size][std::size_t{1} * (k % size) * size + first];
      const double root = roots[k % size];
      for (Index lane = 0; lane < lanes; ++lane)
        entries[lane] = root * roots[first + lane] * rows[k][lane];
    }
  }
  for (Index a = 0; a < size; ++a) {
    const double excess = 1 - own_correlation(field, rule.weights[orbits.member(a, 0)], dimension);
    for (int image = 0; image < orbits.images; ++image) {
      if (orbits.member(a, image) != orbits.member(a, 0)) continue;
      for (int parity = 0; parity < orbits.images; ++parity) {
        blocks[parity][a * (size + std::size_t{1})] -=
            Orbits::sign(parity, image) * excess * roots[a] * roots[a];
      }
    }
  }
  return blocks;
}

/// A smooth ramp, which orients the first modes alike for any centres, plus a little noise, which
/// no mode is orthogonal to.
std::vector<double> probe(int number, const mesh::Quadrature& rule,
                          const mesh::MeshSummary& domain) {
  const std::uint64_t key = stream_key(1, number);
  std::vector<double> values;
  for (std::size_t i = 0; i < rule.points.size(); ++i) {
    double height = 0;
    for (int axis = 0; axis < 3; ++axis) {
      const double extent = domain.upper[axis] - domain.lower[axis];
      const double slope = 4 * to_fraction(random_word(key, axis));
      if (extent > 0) height += slope * (rule.points[i][axis] - domain.lower[axis]) / extent;
    }
    values.push_back(std::exp(-height) + 1e-2 * to_fraction(random_word(key, 3 + i)));
  }
  return values;
}

/// The coordinates, in the basis of a cluster's vectors, of a probe's part in their span, less its
/// parts along the `earlier` ones. Their squares sum to 1.
std::vector<double> orient(std::span<const Eigenpair> cluster, const std::vector<double>& probed,
                           const Orbits& orbits, const Vectors& earlier) {
  std::vector<double> amounts;
  for (const Eigenpair& pair : cluster) {
    double& sum = amounts.emplace_back(0);
    for (Index a = 0; a < orbits.size(); ++a) {
      for (int image = 0; image < orbits.images; ++image) {
        sum += Orbits::sign(pair.block, image) * pair.vector[a] * std::sqrt(orbits.weights[a]) *
               probed[orbits.member(a, image)];
      }
    }
  }
  const auto along = [&](const std::vector<double>& other) {
    return std::inner_product(amounts.begin(), amounts.end(), other.begin(), 0.0);
  };
  for (int pass = 0; pass < 2; ++pass) {
    for (const std::vector<double>& other : earlier) {
      const double part = along(other);
      for (Index i = 0; i < count(amounts); ++i) amounts[i] -= part * other[i];
    }
  }
  const double length = std::sqrt(along(amounts));
  for (double& amount : amounts) amount /= length;
  return amounts;
}

}  // namespace

Expansion expand(const Field& field, int terms, const Centres& centres, const Orbits& orbits,
                 const mesh::MeshSummary& domain) {
  constexpr double cluster_width = 1e-6;  // Eigenvalues this close, relatively, count as one.
  constexpr Index spare_pairs = 8;        // These complete a cluster that the cut falls in.
  // Weights that sum to 1 keep the matrix of order 1 in any units.
  std::vector<double> roots;
  for (const double weight : orbits.weights) roots.push_back(std::sqrt(weight / domain.measure));
  const std::vector<Eigenpair> pairs =
      leading_eigenpairs(matrix_blocks(field, centres.rule, orbits, roots, domain.dimension),
                         orbits.size(), terms + spare_pairs);

  Expansion expansion;
  for (const Eigenpair& pair : pairs) {
    if (count(expansion.eigenvalues) < terms)
      expansion.eigenvalues.push_back(pair.value * domain.measure);
    expansion.parities.push_back(pair.block);
    for (Index a = 0; a < orbits.size(); ++a)
      expansion.columns.push_back(roots[a] * pair.vector[a]);
  }
  Vectors probes;
  for (Index first = 0, end = 0; first < terms && pairs[first].value > 0; first = end) {
    while (end < count(pairs) && pairs[end].value >= (1 - cluster_width) * pairs[first].value)
      ++end;
    Vectors basis;
    for (Index mode = first; mode < std::min(end, terms); ++mode) {
      if (probes.size() == basis.size())
        probes.push_back(probe(count(probes), centres.rule, domain));
      basis.push_back(orient(std::span(pairs).subspan(first, end - first), probes[mode - first],
                             orbits, basis));
      const double scale = 1 / std::sqrt(orbits.images * pairs[mode].value);
      for (Index column = first; column < end; ++column) {
        expansion.ingredients.push_back({mode, column, scale * basis.back()[column - first]});
      }
    }
  }
  return expansion;
}

}  // namespace tutti::random
