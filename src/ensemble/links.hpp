#pragma once

// The inner loops are limited by the number of their instructions, not by memory. So they read a
// pattern as offsets that an address takes without a shift, several to a turn.

#include <cstdint>

#include "ensemble/lanes.hpp"

namespace tutti::ensemble {

/// Where a row of a Field begins within its block, counted in single values.
using Offset = std::uint32_t;
inline constexpr Index most_offset_rows = UINT32_MAX / lane_count;

inline Offset offset_of(Index row) { return static_cast<Offset>(row) * lane_count; }

template <class Real>
[[gnu::always_inline]] inline Lanes<Real>& at(Lanes<Real>* rows, Offset offset) {
  return *reinterpret_cast<Lanes<Real>*>(reinterpret_cast<Real*>(rows) + offset);
}
template <class Real>
[[gnu::always_inline]] inline const Lanes<Real>& at(const Lanes<Real>* rows, Offset offset) {
  return *reinterpret_cast<const Lanes<Real>*>(reinterpret_cast<const Real*>(rows) + offset);
}

/// An entry of a pattern.
struct Link {
  Offset column;
  Offset slot;
};

/// Calls `action(item)` for each pointer from `item` up to `end`.
template <class Item, class Action>
[[gnu::always_inline]] inline void unrolled(const Item* item, const Item* end,
                                            const Action& action) {
  for (; end - item >= 4; item += 4) {
    action(item);
    action(item + 1);
    action(item + 2);
    action(item + 3);
  }
  for (; item != end; ++item) action(item);
}

}  // namespace tutti::ensemble
