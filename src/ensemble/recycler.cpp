#include "ensemble/recycler.hpp"

#include <sys/mman.h>

#include <mutex>
#include <utility>

namespace tutti::ensemble {
namespace {

std::mutex recycler_mutex;
Recycler* active_recycler = nullptr;

}  // namespace

Recycler::Recycler() {
  const std::lock_guard lock(recycler_mutex);
  outer_ = std::exchange(active_recycler, this);
}

Recycler::~Recycler() {
  const std::lock_guard lock(recycler_mutex);
  active_recycler = outer_;
  for (const auto& [bytes, start] : spares_) munmap(start, bytes);
}

bool Recycler::keep(void* start, std::size_t bytes) {
  constexpr std::size_t most_bytes = std::size_t{48} << 20;
  const std::lock_guard lock(recycler_mutex);
  if (active_recycler == nullptr || active_recycler->bytes_ + bytes > most_bytes) return false;
  active_recycler->spares_.emplace(bytes, start);
  active_recycler->bytes_ += bytes;
  return true;
}

void* Recycler::take(std::size_t bytes) {
  const std::lock_guard lock(recycler_mutex);
  if (active_recycler == nullptr) return nullptr;
  auto& spares = active_recycler->spares_;
  if (const auto found = spares.find(bytes); found != spares.end()) {
    active_recycler->bytes_ -= bytes;
    return spares.extract(found).mapped();
  }
  for (std::size_t freed = 0; freed < bytes && !spares.empty();) {
    const auto spare = spares.extract(spares.begin());
    munmap(spare.mapped(), spare.key());
    freed += spare.key();
    active_recycler->bytes_ -= spare.key();
  }
  return nullptr;
}

}  // namespace tutti::ensemble
