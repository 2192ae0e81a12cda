#include "base/memory.hpp"

#include <sys/mman.h>

#include <cstdint>

namespace texrender {

void reserve_to_fill(Bytes& bytes, std::size_t size) {
  constexpr std::uintptr_t huge_page = 2U << 20;
  bytes.reserve(size);
  const auto address = reinterpret_cast<std::uintptr_t>(bytes.data());
  const std::uintptr_t begin = (address + huge_page - 1) / huge_page * huge_page;
  const std::uintptr_t end = (address + size) / huge_page * huge_page;
  if (begin < end) madvise(reinterpret_cast<void*>(begin), end - begin, MADV_HUGEPAGE);  // only a hint
}

}  // namespace texrender
