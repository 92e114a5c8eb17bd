#pragma once

#include <vector>

#include "ensemble/pattern.hpp"

namespace tutti::multigrid {

/// The bytes that something takes.
struct Footprint {
  double held = 0;
  double passing = 0;  ///< More, while it is being made.
};

template <class... Items>
double bytes_of(const std::vector<Items>&... lists) {
  return static_cast<double>(((lists.size() * sizeof(Items)) + ...));
}

inline double bytes_of(const ensemble::Pattern& pattern) {
  return bytes_of(pattern.starts, pattern.columns, pattern.slots, pattern.links);
}

/// Of a Field.
template <class Real>
double field_bytes(Index blocks, double rows) {
  return sizeof(ensemble::Lanes<Real>) * rows * blocks;
}

}  // namespace tutti::multigrid
