#pragma once

#include <bit>
#include <vector>

#include "mesh/build.hpp"

namespace tutti::random {

/// A rule's points in sets of mirror images, under those reflections of the domain's box that leave
/// the rule as it is. An eigenfunction is then even or odd in each, and is settled by one point of
/// each set, which divides the work by their size.
///
/// An image and a parity are each a bit set of reflections: those applied, or those that are odd.
struct Orbits {
  Orbits(const mesh::Quadrature& rule, const mesh::MeshSummary& domain);

  int images = 1;              ///< In each orbit, and also the number of parities.
  std::vector<Index> members;  ///< A point on a mirror is its own image, and so is repeated.
  /// For each orbit, the weight of one image. Repeats share that of their point.
  std::vector<double> weights;

  Index size() const { return count(weights); }
  /// The position in the rule of an orbit's image.
  Index member(Index orbit, int image) const { return members[orbit * images + image]; }
  /// The factor by which a function of this parity differs at an image.
  static double sign(int parity, int image) {
    return std::popcount(static_cast<unsigned>(parity & image)) % 2 == 0 ? 1 : -1;
  }
};

}  // namespace tutti::random
