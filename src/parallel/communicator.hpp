#pragma once

#include <mpi.h>

#include <memory>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

#include "parallel/index.hpp"

namespace tutti::parallel {

/// Memory that is to be sent to a rank, or filled by it.
template <class Byte>
struct Parcel {
  int rank;
  std::span<Byte> bytes;
};

/// A shared handle to an MPI communicator. All but `rank`, `size` and `handle` are collective.
class Communicator {
 public:
  /// Works on a duplicate, so that our messages never meet the caller's.
  explicit Communicator(MPI_Comm communicator);

  int rank() const { return rank_; }
  int size() const { return size_; }
  MPI_Comm handle() const { return *handle_; }

  /// The ranks of one colour, in their present order.
  Communicator split(int colour) const;
  /// The ranks that share this host's memory.
  Communicator host() const;

  /// For T = int, GlobalIndex, float and double.
  template <class T>
  void reduce(std::span<T> values, MPI_Op operation) const;
  template <class T>
  void sum_each(std::vector<T>& values) const {
    reduce(std::span<T>(values), MPI_SUM);
  }
  template <class T>
  T sum(T value) const {
    return reduced(value, MPI_SUM);
  }
  template <class T>
  T min(T value) const {
    return reduced(value, MPI_MIN);
  }
  template <class T>
  T max(T value) const {
    return reduced(value, MPI_MAX);
  }
  bool any(bool value) const { return max(int{value}) != 0; }
  /// The sum of `value` over the lower ranks.
  GlobalIndex offset(GlobalIndex value) const;

  /// Gives every rank the root's vector or string.
  template <class Container>
  void broadcast(Container& items, int root = 0) const {
    auto length = static_cast<GlobalIndex>(items.size());
    broadcast_bytes(std::as_writable_bytes(std::span(&length, 1)), root);
    items.resize(length);
    broadcast_bytes(std::as_writable_bytes(std::span(items)), root);
  }

  /// Every rank's items, one rank after another.
  template <class T>
  std::vector<T> all_gather(const std::vector<T>& items) const {
    static_assert(std::is_trivially_copyable_v<T>);
    const std::vector<int> counts = gather_counts(count(items));
    std::size_t total = 0;
    for (const int n : counts) total += n;
    std::vector<T> all(total);
    all_gather_items(items.data(), counts, sizeof(T), all.data());
    return all;
  }

  /// Sends and fills parcels. Two ranks list those that pass between them in the same order.
  void deliver(const std::vector<Parcel<const std::byte>>& sent,
               const std::vector<Parcel<std::byte>>& received) const;

  /// Sends `outgoing[r]` to rank r, and returns what each rank sent here.
  template <class T>
  std::vector<std::vector<T>> exchange(const std::vector<std::vector<T>>& outgoing) const {
    static_assert(std::is_trivially_copyable_v<T>);
    std::vector<Parcel<const std::byte>> sent;
    sent.reserve(size_);
    for (int r = 0; r < size_; ++r) sent.push_back({r, std::as_bytes(std::span(outgoing[r]))});
    std::vector<std::vector<T>> incoming;
    std::vector<Parcel<std::byte>> received;
    incoming.reserve(size_);
    for (const GlobalIndex bytes : exchange_sizes(sent)) {
      incoming.emplace_back(bytes / sizeof(T));
      received.push_back({count(received), std::as_writable_bytes(std::span(incoming.back()))});
    }
    deliver(sent, received);
    return incoming;
  }

 private:
  struct Adopt {};
  Communicator(Adopt, MPI_Comm communicator);

  template <class T>
  T reduced(T value, MPI_Op operation) const {
    reduce(std::span<T>(&value, 1), operation);
    return value;
  }
  void broadcast_bytes(std::span<std::byte> bytes, int root) const;
  std::vector<int> gather_counts(int own) const;
  void all_gather_items(const void* own, const std::vector<int>& counts, int item_bytes,
                        void* all) const;
  std::vector<GlobalIndex> exchange_sizes(const std::vector<Parcel<const std::byte>>& sent) const;

  std::shared_ptr<MPI_Comm> handle_;
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace tutti::parallel
