#pragma once

#include <cstddef>
#include <cstdint>

#include "base/bytes.hpp"

// Pieces of a zlib stream (RFC 1950 and 1951) that can be made independently and then joined.
namespace texrender {

/// The most that `size` bytes can grow to.
constexpr std::size_t deflate_bound(std::size_t size) {
  return size + size / 256 + 1024;
}

/// Blocks that end on a byte and refer to nothing before them. They last until this thread's next call.
/// `level` is from 0 to 9.
ByteView deflate_piece(ByteView data, int level, bool last);

std::uint32_t adler_checksum(ByteView data);
/// The checksum of two pieces of data, one after the other.
std::uint32_t join_adler_checksums(std::uint32_t first, std::uint32_t second, std::size_t second_size);

}  // namespace texrender
