#include "random/centres.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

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

Centres spread_centres(double number, const StretchedDomain& domain) {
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

}  // namespace

Centres choose_centres(const Field& field, int terms, const StretchedDomain& domain) {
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

}  // namespace tutti::random
