#pragma once

#include <cstdint>
#include <iterator>
#include <vector>

namespace tutti {

/// Counts and positions within one rank.
using Index = std::int32_t;
/// Counts and identities across ranks.
using GlobalIndex = std::int64_t;

template <class Range>
Index count(const Range& range) {
  return static_cast<Index>(std::size(range));
}

/// The half-open range [begin, end).
struct Interval {
  GlobalIndex begin = 0;
  GlobalIndex end = 0;
  GlobalIndex size() const { return end - begin; }
  std::vector<GlobalIndex> list() const {
    std::vector<GlobalIndex> members(size());
    for (GlobalIndex k = 0; k < size(); ++k) members[k] = begin + k;
    return members;
  }
};

/// Part `part` of [0, total) cut into `parts` near-equal pieces.
inline Interval even_share(GlobalIndex total, int part, int parts) {
  return {total * part / parts, total * (part + 1) / parts};
}

}  // namespace tutti
