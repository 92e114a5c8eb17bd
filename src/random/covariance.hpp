#pragma once

#include <array>
#include <span>
#include <vector>

#include "mesh/local_mesh.hpp"
#include "random/options.hpp"

namespace tutti::random {

/// A field's correlation between any point and some fixed ones, the centres.
class Correlation {
 public:
  Correlation(const Field& field, std::span<const mesh::Point> centres);

  Index centres() const { return count(coordinates_[0]); }

  /// Writes the correlation of `point` with each centre.
  void row(const mesh::Point& point, std::span<double> out) const;

  /// Writes the product of the points' rows and `coefficients`, which has a row for each centre.
  /// Both that and `out` are row-major.
  void combine(std::span<const mesh::Point> points, std::span<const double> coefficients,
               std::span<double> out) const;

 private:
  Covariance covariance_;
  Lengths length_;
  std::array<std::vector<double>, 3> coordinates_;
};

/// A lower bound on the terms that keep `field.energy` on any domain of this dimension and
/// measure. It is sharp when it is large, and the lengths are equal.
double fewest_terms(const Field& field, int dimension, double measure);

}  // namespace tutti::random
