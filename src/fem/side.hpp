#pragma once

#include <algorithm>

namespace tutti::fem {

/// Which departures from a target cost anything.
enum class Side { both, above, below };

/// The part of `value - target` that counts. `Value` is a number or lanes.
template <class Value>
Value counted(Side side, const Value& misfit) {
  using std::max;
  using std::min;
  if (side == Side::both) return misfit;
  return side == Side::above ? max(misfit, Value(0.0)) : min(misfit, Value(0.0));
}

inline bool counts(Side side, double misfit) {
  return side == Side::both || counted(side, misfit) != 0;
}

}  // namespace tutti::fem
