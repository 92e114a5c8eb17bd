#pragma once

#include <numeric>
#include <span>
#include <vector>

#include "parallel/index.hpp"

namespace tutti {

/// Items grouped by a counting sort, which keeps their order within each bucket.
template <class T>
struct Buckets {
  std::vector<Index> starts;
  std::vector<T> items;

  /// Calls `fill(put)` twice, and both times it must make the same calls of `put(bucket, item)`.
  template <class Fill>
  Buckets(Index buckets, Fill fill) : starts(buckets + 2) {
    fill([&](Index bucket, const T&) { ++starts[bucket + 2]; });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    items.resize(starts.back());
    fill([&](Index bucket, const T& item) { items[starts[bucket + 1]++] = item; });
    starts.pop_back();
  }

  std::span<T> operator[](Index bucket) {
    return std::span(items).subspan(starts[bucket], starts[bucket + 1] - starts[bucket]);
  }
  std::span<const T> operator[](Index bucket) const {
    return std::span(items).subspan(starts[bucket], starts[bucket + 1] - starts[bucket]);
  }
};

}  // namespace tutti
