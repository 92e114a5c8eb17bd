#pragma once

#include <array>
#include <span>
#include <vector>

#include "ensemble/lanes.hpp"
#include "random/options.hpp"
#include "random/orbits.hpp"

namespace tutti::random {

/// A field's correlation between any points and some fixed ones, the centres, all in the
/// coordinates of a `StretchedDomain`.
class Correlation {
 public:
  using Lanes = ensemble::Lanes<double>;
  /// A point in each lane, in the covariance's own units.
  using Points = std::array<Lanes, 3>;

  Correlation(const Field& field, std::span<const mesh::Point> centres, const Orbits& orbits);

  Index orbits() const { return count(centres_) / images_; }
  /// Spare lanes repeat the last point.
  Points in_lanes(std::span<const mesh::Point> points) const;

  /// For `size` orbits from `first` on, sets `rows[parity * size + k]` to the sum over the images
  /// of orbit `first + k` of their sign times their correlation with the points.
  void by_parity(const Points& points, Index first, Index size, std::vector<Lanes>& rows) const;

 private:
  Covariance covariance_;
  mesh::Point factors_{};  ///< From the mesh's units to the covariance's.
  int images_;
  std::vector<mesh::Point> centres_;  ///< As `Orbits::members`.
};

/// A lower bound, sharp when it is large, on the terms that keep `field.energy` on any stretched
/// domain of this dimension and measure.
double fewest_terms(const Field& field, int dimension, double measure);

}  // namespace tutti::random
