#pragma once

#include <cstddef>
#include <map>

namespace tutti::ensemble {

/// While it lives, some freed buffers are kept for the next ones of their size. Work in batches
/// takes the same few again and again, and fresh pages cost several times as much as clearing old
/// ones. Spares make way for a buffer that none of them serves, so they add nothing to a peak.
class Recycler {
 public:
  Recycler();
  Recycler(const Recycler&) = delete;
  Recycler& operator=(const Recycler&) = delete;
  ~Recycler();

  // For the allocator, from any thread.

  /// Whether the latest recycler has taken over this mapping.
  static bool keep(void* start, std::size_t bytes);
  /// A mapping of that size, or null.
  static void* take(std::size_t bytes);

 private:
  Recycler* outer_;
  std::multimap<std::size_t, void*> spares_;
  std::size_t bytes_ = 0;
};

}  // namespace tutti::ensemble
