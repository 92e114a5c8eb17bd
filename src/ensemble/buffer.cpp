#include "ensemble/buffer.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <new>

#include "ensemble/recycler.hpp"

namespace tutti::ensemble {
namespace {

constexpr std::size_t cache_line = 64;
constexpr std::size_t cache_sets = 1024;
constexpr std::size_t huge_page = std::size_t{2} << 20;
constexpr std::size_t smallest_mapping = huge_page / 8;

std::byte* aligned(void* start, std::size_t alignment) {
  return static_cast<std::byte*>(start) + -reinterpret_cast<std::uintptr_t>(start) % alignment;
}

/// Kernels walk several buffers in step. Equal offsets would send them all to one cache set.
/// Even ones keep the two lines of a row of doubles in the pair that processors fetch together.
std::size_t next_stagger() {
  static std::atomic<std::size_t> buffers{0};
  return buffers++ * 74 % cache_sets * cache_line;
}

void clear(std::byte* data, std::size_t bytes) {
#pragma omp parallel for schedule(static) if (bytes > 4 * smallest_mapping)
  for (std::size_t at = 0; at < bytes; at += smallest_mapping)
    std::memset(data + at, 0, std::min(smallest_mapping, bytes - at));
}

}  // namespace

void ReleaseBuffer::operator()(std::byte* /*data*/) const {
  if (bytes < smallest_mapping) {
    std::free(start);
  } else if (!Recycler::keep(start, bytes)) {
    munmap(start, bytes);
  }
}

Buffer allocate_zeroed(std::size_t bytes) {
  if (bytes == 0) return {};
  if (bytes < smallest_mapping) {
    void* start = std::calloc(bytes + cache_line, 1);
    if (start == nullptr) throw std::bad_alloc();
    return {aligned(start, cache_line), {start, bytes}};
  }
  const std::size_t stagger = next_stagger();
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  const std::size_t mapped = (bytes + cache_sets * cache_line + page - 1) / page * page;
  if (void* spare = Recycler::take(mapped)) {
    std::byte* data = static_cast<std::byte*>(spare) + stagger;
    clear(data, bytes);
    return {data, {spare, mapped}};
  }
  void* start = mmap(nullptr, mapped + huge_page, PROT_READ | PROT_WRITE,
                     MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (start == MAP_FAILED) throw std::bad_alloc();
  std::byte* first_page = aligned(start, huge_page);
  // What alignment leaves over would count against a limit on the address space.
  const auto skipped = static_cast<std::size_t>(first_page - static_cast<std::byte*>(start));
  if (skipped > 0) munmap(start, skipped);
  munmap(first_page + mapped, huge_page - skipped);
#ifdef MADV_HUGEPAGE
  madvise(first_page, mapped, MADV_HUGEPAGE);
#endif
  return {first_page + stagger, {first_page, mapped}};
}

}  // namespace tutti::ensemble
