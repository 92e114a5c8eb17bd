#pragma once

#include "random/stretched_domain.hpp"

namespace tutti::random {

/// The points at which a covariance operator is sampled.
struct Centres {
  mesh::Quadrature rule;
  double spacing = 0;         ///< The typical distance between neighbours.
  double widest_spacing = 0;  ///< Gauss points are furthest apart in the middle.
};

/// Enough centres to resolve both the field's correlation length and its first `terms` modes.
/// Collective. Throws InputError if the length is too short for the domain.
Centres choose_centres(const Field& field, int terms, const StretchedDomain& domain);

}  // namespace tutti::random
