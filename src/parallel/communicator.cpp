#include "parallel/communicator.hpp"

#include <algorithm>
#include <numeric>

#include "parallel/timers.hpp"

namespace tutti::parallel {
namespace {

MPI_Datatype datatype(int) { return MPI_INT; }
MPI_Datatype datatype(GlobalIndex) { return MPI_INT64_T; }
MPI_Datatype datatype(float) { return MPI_FLOAT; }
MPI_Datatype datatype(double) { return MPI_DOUBLE; }

MPI_Comm duplicate(MPI_Comm communicator) {
  MPI_Comm copy = MPI_COMM_NULL;
  MPI_Comm_dup(communicator, &copy);
  return copy;
}

void release(MPI_Comm* communicator) {
  const std::unique_ptr<MPI_Comm> owner(communicator);
  int finalized = 0;
  MPI_Finalized(&finalized);
  if (finalized == 0) MPI_Comm_free(communicator);
}

/// MPI counts are 32-bit, so long messages travel in pieces.
template <class Byte, class Send>
void in_pieces(std::span<Byte> bytes, const Send& send) {
  constexpr std::size_t piece = std::size_t{1} << 30;
  for (std::size_t at = 0; at < bytes.size(); at += piece) {
    send(bytes.data() + at, static_cast<int>(std::min(piece, bytes.size() - at)));
  }
}

/// A number of bytes as one MPI item, which keeps the counts small.
class ItemType {
 public:
  explicit ItemType(std::size_t bytes) {
    MPI_Type_contiguous(static_cast<int>(bytes), MPI_BYTE, &type_);
    MPI_Type_commit(&type_);
  }
  ItemType(const ItemType&) = delete;
  ItemType& operator=(const ItemType&) = delete;
  ~ItemType() { MPI_Type_free(&type_); }

  MPI_Datatype get() const { return type_; }

 private:
  MPI_Datatype type_ = MPI_DATATYPE_NULL;
};

}  // namespace

Communicator::Communicator(MPI_Comm communicator)
    : Communicator(Adopt{}, duplicate(communicator)) {}

Communicator::Communicator(Adopt, MPI_Comm communicator)
    : handle_(new MPI_Comm(communicator), release) {
  MPI_Comm_rank(communicator, &rank_);
  MPI_Comm_size(communicator, &size_);
}

Communicator Communicator::split(int colour) const {
  MPI_Comm part = MPI_COMM_NULL;
  MPI_Comm_split(handle(), colour, rank_, &part);
  return {Adopt{}, part};
}

Communicator Communicator::host() const {
  MPI_Comm part = MPI_COMM_NULL;
  MPI_Comm_split_type(handle(), MPI_COMM_TYPE_SHARED, rank_, MPI_INFO_NULL, &part);
  return {Adopt{}, part};
}

template <class T>
void Communicator::reduce(std::span<T> values, MPI_Op operation) const {
  if (size_ == 1 || values.empty()) return;
  const CommunicationTimer timer;
  ++traffic().reductions;
  traffic().reduction_bytes += static_cast<GlobalIndex>(values.size_bytes());
  MPI_Allreduce(MPI_IN_PLACE, values.data(), count(values), datatype(T{}), operation, handle());
}
template void Communicator::reduce(std::span<int>, MPI_Op) const;
template void Communicator::reduce(std::span<GlobalIndex>, MPI_Op) const;
template void Communicator::reduce(std::span<float>, MPI_Op) const;
template void Communicator::reduce(std::span<double>, MPI_Op) const;

// Open MPI's MPI_Scan is a chain in which each rank waits for the one before.
GlobalIndex Communicator::offset(GlobalIndex value) const {
  const CommunicationTimer timer;
  std::vector<GlobalIndex> values(size_);
  MPI_Allgather(&value, 1, MPI_INT64_T, values.data(), 1, MPI_INT64_T, handle());
  return std::accumulate(values.begin(), values.begin() + rank_, GlobalIndex{0});
}

void Communicator::broadcast_bytes(std::span<std::byte> bytes, int root) const {
  const CommunicationTimer timer;
  in_pieces(bytes, [&](std::byte* data, int n) { MPI_Bcast(data, n, MPI_BYTE, root, handle()); });
}

std::vector<int> Communicator::gather_counts(int own) const {
  const CommunicationTimer timer;
  std::vector<int> counts(size_);
  MPI_Allgather(&own, 1, MPI_INT, counts.data(), 1, MPI_INT, handle());
  return counts;
}

void Communicator::all_gather_items(const void* own, const std::vector<int>& counts, int item_bytes,
                                    void* all) const {
  const CommunicationTimer timer;
  std::vector<int> offsets(size_);
  std::exclusive_scan(counts.begin(), counts.end(), offsets.begin(), 0);
  const ItemType item(item_bytes);
  MPI_Allgatherv(own, counts[rank_], item.get(), all, counts.data(), offsets.data(), item.get(),
                 handle());
}

std::vector<GlobalIndex> Communicator::exchange_sizes(
    const std::vector<Parcel<const std::byte>>& sent) const {
  const CommunicationTimer timer;
  // In place, Open MPI would take a blocking step for each rank, and not its logarithmic method.
  std::vector<GlobalIndex> outgoing(size_);
  std::vector<GlobalIndex> incoming(size_);
  for (int r = 0; r < size_; ++r) outgoing[r] = std::ssize(sent[r].bytes);
  MPI_Alltoall(outgoing.data(), 1, MPI_INT64_T, incoming.data(), 1, MPI_INT64_T, handle());
  return incoming;
}

void Communicator::deliver(const std::vector<Parcel<const std::byte>>& sent,
                           const std::vector<Parcel<std::byte>>& received) const {
  const CommunicationTimer timer;
  constexpr int tag = 7001;
  std::vector<MPI_Request> requests;
  for (const auto& parcel : received) {
    in_pieces(parcel.bytes, [&](std::byte* data, int n) {
      MPI_Irecv(data, n, MPI_BYTE, parcel.rank, tag, handle(), &requests.emplace_back());
    });
  }
  for (const auto& parcel : sent) {
    in_pieces(parcel.bytes, [&](const std::byte* data, int n) {
      MPI_Isend(data, n, MPI_BYTE, parcel.rank, tag, handle(), &requests.emplace_back());
    });
  }
  MPI_Waitall(count(requests), requests.data(), MPI_STATUSES_IGNORE);
}

}  // namespace tutti::parallel
