#pragma once

#include <span>
#include <vector>

#include "parallel/communicator.hpp"

namespace tutti::io {

/// Moves rows between the ranks that own them and contiguous slabs in order of id, one slab a rank,
/// which is how files hold them. All calls but `slab` and `total` are collective.
class Slabs {
 public:
  /// A further id, whose row in the file repeats one of this rank's.
  struct Copy {
    GlobalIndex id;
    Index row;
  };

  /// Over all ranks, `ids` and `copies` must hold each number below `total` once.
  Slabs(parallel::Communicator ranks, std::span<const GlobalIndex> ids, GlobalIndex total,
        std::span<const Copy> copies = {});

  Interval slab() const { return slab_; }
  GlobalIndex total() const { return total_; }

  /// This rank's slab, from `value(row, column)` for the rows of its ids.
  template <class Value>
  auto collect(Index width, const Value& value) const {
    using T = decltype(value(Index{}, Index{}));
    std::vector<std::vector<T>> outgoing(ranks_.size());
    for (int rank = 0; rank < ranks_.size(); ++rank) {
      if (rank == ranks_.rank()) continue;
      outgoing[rank].reserve(own_rows_[rank].size() * width);
      for (const Index row : own_rows_[rank]) {
        for (Index column = 0; column < width; ++column) {
          outgoing[rank].push_back(value(row, column));
        }
      }
    }
    const auto incoming = ranks_.exchange(outgoing);
    std::vector<T> slab(slab_.size() * width);
    for (int rank = 0; rank < ranks_.size(); ++rank) {
      for (std::size_t k = 0; k < slab_rows_[rank].size(); ++k) {
        T* row = &slab[std::size_t{1} * slab_rows_[rank][k] * width];
        for (Index column = 0; column < width; ++column) {
          row[column] = rank == ranks_.rank() ? value(own_rows_[rank][k], column)
                                              : incoming[rank][k * width + column];
        }
      }
    }
    return slab;
  }

  /// The inverse, for rows of one number: the values at this rank's ids.
  std::vector<double> distribute(const std::vector<double>& slab) const;

 private:
  parallel::Communicator ranks_;
  GlobalIndex total_;
  Interval slab_;
  Index owned_;
  std::vector<std::vector<Index>> own_rows_;   ///< Our rows that lie in each rank's slab.
  std::vector<std::vector<Index>> slab_rows_;  ///< Where each rank's rows lie in our slab.
};

/// The part of `even_share(total, part, parts)` that holds `id`.
inline int slab_of(GlobalIndex id, GlobalIndex total, int parts) {
  return static_cast<int>(((id + 1) * parts - 1) / total);
}

}  // namespace tutti::io
