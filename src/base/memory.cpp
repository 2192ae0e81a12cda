#include "base/memory.hpp"

#include <malloc.h>
#include <sys/mman.h>

#include <cstdint>
#include <cstdlib>

namespace texrender {
namespace {

constexpr std::size_t huge_page = 2U << 20;

}  // namespace

void prefer_huge_pages(void* buffer, std::size_t size) {
  const auto address = reinterpret_cast<std::uintptr_t>(buffer);
  const std::uintptr_t begin = (address + huge_page - 1) / huge_page * huge_page;
  const std::uintptr_t end = (address + size) / huge_page * huge_page;
  if (begin < end) madvise(reinterpret_cast<void*>(begin), end - begin, MADV_HUGEPAGE);  // only a hint
}

void put_heap_on_huge_pages() {
#if defined(__GLIBC__) && !defined(TEXRENDER_SANITIZE)
  constexpr int reserved = 512 << 20;  // Address space only.
  mallopt(M_ARENA_MAX, 1);
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, 2 * reserved);
  if (void* heap = std::malloc(reserved)) {
    prefer_huge_pages(heap, reserved);
    std::free(heap);
  }
#endif
}

void reserve_to_fill(Bytes& bytes, std::size_t size) {
  // With room to spare, the last bytes lie in a whole huge page too.
  bytes.reserve(size < huge_page ? size : size + huge_page);
  prefer_huge_pages(bytes.data(), bytes.capacity());
}

void release_free_memory_at_times() {
#ifdef __GLIBC__
  static unsigned calls = 0;
  if (++calls % 250 == 0) malloc_trim(std::size_t{1} << 30);  // The free end of the heap is set up for huge pages.
#endif
}

}  // namespace texrender
