#include "io/slabs.hpp"

namespace tutti::io {

Slabs::Slabs(parallel::Communicator ranks, std::span<const GlobalIndex> ids, GlobalIndex total,
             std::span<const Copy> copies)
    : ranks_(std::move(ranks)),
      total_(total),
      slab_(even_share(total, ranks_.rank(), ranks_.size())),
      owned_(count(ids)),
      own_rows_(ranks_.size()) {
  std::vector<GlobalIndex> slab_starts(ranks_.size());
  for (int rank = 0; rank < ranks_.size(); ++rank) {
    slab_starts[rank] = even_share(total, rank, ranks_.size()).begin;
  }
  std::vector<std::vector<Index>> positions(ranks_.size());
  const auto add = [&](GlobalIndex id, Index row) {
    const int rank = slab_of(id, total, ranks_.size());
    own_rows_[rank].push_back(row);
    positions[rank].push_back(static_cast<Index>(id - slab_starts[rank]));
  };
  for (Index row = 0; row < owned_; ++row) add(ids[row], row);
  for (const Copy& copy : copies) add(copy.id, copy.row);
  slab_rows_ = ranks_.exchange(positions);
}

std::vector<double> Slabs::distribute(const std::vector<double>& slab) const {
  std::vector<std::vector<double>> outgoing(ranks_.size());
  for (int rank = 0; rank < ranks_.size(); ++rank) {
    outgoing[rank].reserve(slab_rows_[rank].size());
    for (const Index row : slab_rows_[rank]) outgoing[rank].push_back(slab[row]);
  }
  const auto incoming = ranks_.exchange(outgoing);
  std::vector<double> values(owned_);
  for (int rank = 0; rank < ranks_.size(); ++rank) {
    for (Index k = 0; k < count(own_rows_[rank]); ++k) {
      values[own_rows_[rank][k]] = incoming[rank][k];
    }
  }
  return values;
}

}  // namespace tutti::io
