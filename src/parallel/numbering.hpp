#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

#include "parallel/index.hpp"

namespace tutti {

/// Numbers distinct ids from 0 in the order of their arrival, in a flat hash table.
class Numbering {
 public:
  explicit Numbering(std::size_t expected = 0) {
    ids_.reserve(expected);
    rehash(expected);
  }

  Index size() const { return count(ids_); }
  const std::vector<GlobalIndex>& ids() const { return ids_; }

  /// The number of `id`, or -1 if it has none.
  Index find(GlobalIndex id) const { return slots_[slot_of(id)]; }

  /// The number of `id`, which is the former `size()` if it is new.
  Index insert(GlobalIndex id) {
    Index& slot = slots_[slot_of(id)];
    if (slot >= 0) return slot;
    slot = size();
    ids_.push_back(id);
    if (2 * ids_.size() > slots_.size()) rehash(ids_.size());
    return size() - 1;
  }

 private:
  std::size_t slot_of(GlobalIndex id) const {
    constexpr std::uint64_t golden_ratio = 0x9E3779B97F4A7C15;
    std::size_t slot = static_cast<std::uint64_t>(id) * golden_ratio >> shift_;
    while (slots_[slot] >= 0 && ids_[slots_[slot]] != id) slot = (slot + 1) & (slots_.size() - 1);
    return slot;
  }

  void rehash(std::size_t expected) {
    slots_.assign(std::bit_ceil(std::max<std::size_t>(2 * expected, 16)), -1);
    shift_ = 64 - std::countr_zero(slots_.size());
    for (Index k = 0; k < size(); ++k) slots_[slot_of(ids_[k])] = k;
  }

  std::vector<GlobalIndex> ids_;
  std::vector<Index> slots_;
  int shift_ = 0;
};

}  // namespace tutti
