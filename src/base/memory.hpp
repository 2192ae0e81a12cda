#pragma once

#include <cstddef>

#include "base/bytes.hpp"

namespace texrender {

/// Asks for huge pages behind a buffer that has not been touched yet: they cost far less to touch for the first
/// time.
void prefer_huge_pages(void* buffer, std::size_t size);

/// Makes `malloc` serve everything, the driver's buffers included, from one heap of huge pages, and keep what is
/// freed. Call it first of all.
void put_heap_on_huge_pages();

/// As `bytes.reserve(size)`, with huge pages if it is large.
void reserve_to_fill(Bytes& bytes, std::size_t size);

/// Call it between tasks. Cached images come and go in any order, which leaves holes in the heap that would
/// otherwise stay resident. Releasing them breaks up huge pages, so only every 250th call does.
void release_free_memory_at_times();

}  // namespace texrender
