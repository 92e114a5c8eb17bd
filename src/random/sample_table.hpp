#pragma once

#include <span>
#include <string>
#include <vector>

#include "parallel/index.hpp"

namespace tutti::random {

/// Whether expressions give this name a meaning of their own, so that nothing random can have it.
inline bool is_built_in(const std::string& name) {
  return name == "x" || name == "y" || name == "z" || name == "pi";
}

/// The columns that one random name takes in a sample.
struct Slot {
  std::string name;
  bool is_field = false;  ///< Then its columns are the standard normal factors of its modes.
  int first = 0;
  int width = 1;
};

inline std::vector<std::string> names_of(const std::vector<Slot>& slots) {
  std::vector<std::string> names;
  for (const Slot& slot : slots) names.push_back(slot.name);
  return names;
}

/// Samples, one to a row.
struct SampleTable {
  int width = 0;
  std::vector<double> values;
  std::vector<double> weights;  ///< Those of all the rule's samples sum to 1.

  Index size() const { return count(weights); }
  std::span<const double> operator[](Index row) const {
    return std::span(values).subspan(std::size_t{1} * row * width, width);
  }
};

}  // namespace tutti::random
