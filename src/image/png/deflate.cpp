#include "image/png/deflate.hpp"

#include <isa-l/igzip_lib.h>
#include <zlib.h>

#include <array>
#include <memory>
#include <new>

#include "base/error.hpp"

namespace texrender {
namespace {

/// Kept by each thread and never cleared, so that no more memory is touched than is used, and only once.
struct Workspace {
  isal_zstream stream;
  alignas(64) std::array<std::uint8_t, ISAL_DEF_LVL3_DEFAULT> tables;
  std::unique_ptr<std::uint8_t[]> output;
  std::size_t capacity = 0;
};

/// Several times as fast as zlib's level 1, for about the same size.
std::size_t deflate_with_isal(ByteView data, bool last, Workspace& space) {
  isal_zstream& stream = space.stream;
  stream = {};  // ISA-L 2.30 reads members that it has not set, which would make the bytes vary from run to run.
  isal_deflate_stateless_init(&stream);
  stream.level = 3;  // At levels 1 and 2, the bytes that ISA-L 2.30 writes depend on the address of `stream`.
  stream.level_buf = space.tables.data();
  stream.level_buf_size = space.tables.size();
  stream.flush = last ? NO_FLUSH : FULL_FLUSH;
  stream.end_of_stream = last ? 1 : 0;
  stream.next_in = const_cast<std::uint8_t*>(data.data());
  stream.avail_in = data.size();
  stream.next_out = space.output.get();
  stream.avail_out = deflate_bound(data.size());
  if (isal_deflate_stateless(&stream) != COMP_OK) throw machine_error("ISA-L could not compress the picture");
  return stream.total_out;
}

std::size_t deflate_with_zlib(ByteView data, int level, bool last, Workspace& space) {
  // Below its level 4, zlib does no better than ISA-L.
  constexpr std::array zlib_levels = {0, 1, 4, 4, 5, 6, 6, 7, 8, 9};
  z_stream stream{};
  if (deflateInit2(&stream, zlib_levels.at(level), Z_DEFLATED, -MAX_WBITS, 8, Z_DEFAULT_STRATEGY) != Z_OK)
    throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> release(&stream, deflateEnd);
  stream.next_in = const_cast<std::uint8_t*>(data.data());
  stream.avail_in = data.size();
  stream.next_out = space.output.get();
  stream.avail_out = deflate_bound(data.size());
  if (deflate(&stream, last ? Z_FINISH : Z_SYNC_FLUSH) < Z_OK || stream.avail_out == 0) {
    throw machine_error("zlib could not compress the picture");
  }
  return stream.total_out;
}

}  // namespace

ByteView deflate_piece(ByteView data, int level, bool last) {
  thread_local const auto space = std::make_unique_for_overwrite<Workspace>();
  if (const std::size_t bound = deflate_bound(data.size()); space->capacity < bound) {
    space->output = std::make_unique_for_overwrite<std::uint8_t[]>(bound);
    space->capacity = bound;
  }
  return {space->output.get(),
          level == 1 ? deflate_with_isal(data, last, *space) : deflate_with_zlib(data, level, last, *space)};
}

std::uint32_t adler_checksum(ByteView data) {
  return isal_adler32(1, data.data(), data.size());
}

std::uint32_t join_adler_checksums(std::uint32_t first, std::uint32_t second, std::size_t second_size) {
  return adler32_combine(first, second, static_cast<z_off_t>(second_size));
}

}  // namespace texrender
