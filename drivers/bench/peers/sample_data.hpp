#pragma once

#include "ensemble/field.hpp"

namespace tutti::bench {

/// One sample's value, out of the lanes in which Tutti assembles them.
inline double value_at(const ensemble::NodalData& data, Index row, Index sample) {
  const double shared = data.shared.empty() ? 0 : data.shared[row];
  return data.random.blocks() == 0 ? shared : shared + data.random.at(row, sample);
}

}  // namespace tutti::bench
