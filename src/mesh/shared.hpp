// Gives all ranks what only the first one holds. All calls are collective.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "parallel/communicator.hpp"

namespace tutti::mesh {

template <class T>
T shared(const parallel::Communicator& ranks, const T& value) {
  std::vector<T> values{value};
  ranks.broadcast(values);
  return values[0];
}

template <class List>
std::vector<List> shared_lists(const parallel::Communicator& ranks, std::vector<List> lists) {
  lists.resize(shared(ranks, lists.size()));
  for (List& list : lists) ranks.broadcast(list);
  return lists;
}

/// The items at this rank's `ids`. They pass by in stretches, so no other rank holds them all.
template <class T>
std::vector<T> shared_at(const parallel::Communicator& ranks, std::span<const T> items,
                         std::span<const GlobalIndex> ids) {
  constexpr GlobalIndex most = 1 << 20;
  const GlobalIndex total = shared(ranks, count(items));
  std::vector<T> wanted(ids.size());
  std::vector<T> stretch;
  for (GlobalIndex first = 0; first < total; first += most) {
    const GlobalIndex end = std::min(first + most, total);
    if (ranks.rank() == 0) stretch.assign(items.begin() + first, items.begin() + end);
    ranks.broadcast(stretch);
    for (std::size_t k = 0; k < ids.size(); ++k) {
      if (ids[k] >= first && ids[k] < end) wanted[k] = stretch[ids[k] - first];
    }
  }
  return wanted;
}

}  // namespace tutti::mesh
