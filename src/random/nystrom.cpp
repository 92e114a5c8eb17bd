#include "random/nystrom.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "random/covariance.hpp"
#include "random/eigenpairs.hpp"
#include "random/hash.hpp"
#include "tutti/errors.hpp"

namespace tutti::random {
namespace {

/// The matrix is dense, so the centres pass the first number only where they must.
constexpr double ample_centres = 4096;
constexpr double most_centres = 8000;
/// The widest spacing that we aim for and that we accept, in correlation lengths.
constexpr double fine_spacing = 0.6;
constexpr double coarse_spacing = 1.25;

/// In a domain thinner than the spacing, neighbours are further apart than their weights suggest.
double mean_distance_to_neighbour(const std::vector<mesh::Point>& points) {
  constexpr std::size_t stride = 17;
  double sum = 0;
  int tried = 0;
  for (std::size_t i = 0; i < points.size(); i += stride, ++tried) {
    double nearest = std::numeric_limits<double>::max();
    for (std::size_t j = 0; j < points.size(); ++j) {
      double squared = 0;
      for (int axis = 0; axis < 3; ++axis)
        squared += std::pow(points[i][axis] - points[j][axis], 2);
      if (j != i) nearest = std::min(nearest, squared);
    }
    sum += std::sqrt(nearest);
  }
  return sum / tried;
}

Centres spread_centres(double number, const mesh::MeshSource& domain) {
  const mesh::MeshSummary& summary = domain.summary();
  Centres centres{domain.quadrature(static_cast<Index>(number))};
  const double share = summary.measure / count(centres.rule.points);
  centres.spacing = std::max(std::pow(share, 1.0 / summary.dimension),
                             mean_distance_to_neighbour(centres.rule.points));
  const std::vector<double>& weights = centres.rule.weights;
  const double heaviest = *std::max_element(weights.begin(), weights.end());
  centres.widest_spacing = std::max(centres.spacing, std::pow(heaviest, 1.0 / summary.dimension));
  return centres;
}

/// The rule overrates the exponential's cusp at the centre itself. On a lattice of spacing h, the
/// leading error goes if that one value is taken at a distance of -Z(-1) h, where Z is the
/// lattice's Epstein zeta function. With unequal lengths, the cusp's mean slope removes most of it.
double own_correlation(const Field& field, double weight, int dimension) {
  if (field.covariance != Covariance::exponential) return 1;
  const double distance = std::array{1.0 / 6, 0.2288, 0.2666}[dimension - 1];
  double slope = 0;
  for (const double length : field.length.values) slope += 1 / length / count(field.length.values);
  return std::exp(-distance * std::pow(weight, 1.0 / dimension) * slope);
}

/// A smooth ramp, which orients the first modes alike for any centres, plus a little noise, which
/// no mode is orthogonal to.
void write_probe(int number, const mesh::Quadrature& rule, const mesh::MeshSummary& domain,
                 std::span<double> probe) {
  const std::uint64_t key = stream_key(1, number);
  for (std::size_t i = 0; i < probe.size(); ++i) {
    double height = 0;
    for (int axis = 0; axis < 3; ++axis) {
      const double extent = domain.upper[axis] - domain.lower[axis];
      const double slope = 4 * to_fraction(random_word(key, axis));
      if (extent > 0) height += slope * (rule.points[i][axis] - domain.lower[axis]) / extent;
    }
    const double noise = 1e-2 * to_fraction(random_word(key, 3 + i));
    probe[i] = std::sqrt(rule.weights[i]) * (std::exp(-height) + noise);
  }
}

}  // namespace

Centres choose_centres(const Field& field, int terms, const mesh::MeshSource& domain) {
  const int dimension = domain.summary().dimension;
  const double fewest = std::array{512, 1024, 1728}[dimension - 1];
  const double for_terms = std::max({fewest, std::min(24.0 * terms, ample_centres), 6.0 * terms});
  Centres centres = spread_centres(for_terms, domain);

  const double length = field.length.shortest();
  const auto for_spacing = [&](double lengths) {
    return for_terms * std::pow(centres.widest_spacing / (lengths * length), dimension);
  };
  const double for_length = std::max(std::min(for_spacing(fine_spacing), ample_centres),
                                     std::min(for_spacing(1), most_centres));
  if (for_length > for_terms) centres = spread_centres(for_length, domain);
  if (centres.widest_spacing > coarse_spacing * length) {
    throw InputError(fmt::format(
        "length = {} is too short: on this domain, modes can be resolved for lengths from about "
        "{:.2g}. Check that it is in the units of the mesh. Without terms and energy, a field "
        "may have any length",
        length, 1.05 * centres.widest_spacing / coarse_spacing));
  }
  return centres;
}

Expansion expand(const Field& field, int terms, const Centres& centres,
                 const mesh::MeshSummary& domain) {
  const mesh::Quadrature& rule = centres.rule;
  const std::size_t size = rule.points.size();
  // Weights that sum to 1 keep the matrix of order 1 in any units.
  std::vector<double> roots(size);
  for (std::size_t i = 0; i < size; ++i) roots[i] = std::sqrt(rule.weights[i] / domain.measure);

  const Correlation correlation(field, rule.points);
  std::vector<double> matrix(size * size);
#pragma omp parallel for
  for (std::size_t i = 0; i < size; ++i) {
    const std::span<double> row = std::span(matrix).subspan(i * size, size);
    correlation.row(rule.points[i], row);
    row[i] = own_correlation(field, rule.weights[i], domain.dimension);
#pragma omp simd
    for (std::size_t j = 0; j < size; ++j) row[j] *= roots[i] * roots[j];
  }
  const Eigenpairs pairs = leading_eigenpairs(
      matrix, count(roots), terms,
      [&](int number, std::span<double> probe) { write_probe(number, rule, domain, probe); });

  Expansion expansion{{}, std::vector<double>(size * terms)};
  for (int k = 0; k < terms; ++k) {
    expansion.eigenvalues.push_back(pairs.values[k] * domain.measure);
    const double scale = pairs.values[k] > 0 ? 1 / std::sqrt(pairs.values[k]) : 0;
    for (std::size_t i = 0; i < size; ++i) {
      expansion.coefficients[i * terms + k] = scale * roots[i] * pairs.vectors[k * size + i];
    }
  }
  return expansion;
}

}  // namespace tutti::random
