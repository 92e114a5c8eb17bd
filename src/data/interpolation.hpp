#pragma once

#include <vector>

#include "expression/evaluator.hpp"

namespace tutti::data {

using expression::Anchor;

/// How the value at a site follows from a list of given values. Thread-safe.
class Interpolation {
 public:
  struct Weight {
    Index value;  ///< A position in the list.
    double factor;
  };

  virtual ~Interpolation() = default;

  /// Appends the weights of a site. Throws InputError, with only the cause, if it is out of reach.
  virtual void weigh(const mesh::Point& point, const Anchor& anchor,
                     std::vector<Weight>& weights) const = 0;
  /// As for an `expression::Quantity`.
  virtual bool jumps_between_cells() const { return false; }
};

}  // namespace tutti::data
