#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>

#include "base/error.hpp"
#include "image/color.hpp"
#include "image/decode.hpp"
#include "image/photo_sphere.hpp"
#include "image/png/chunks.hpp"

namespace {

using namespace texrender;

/// The same PNG with correct checksums, without which hardly a mutation would get past the chunk reader.
Bytes with_valid_checksums(ByteView file) {
  ByteCursor in(file.subspan(png::signature.size()), "PNG");
  Bytes mended(png::signature.begin(), png::signature.end());
  while (!in.rest().empty()) {
    const std::size_t size = in.big_endian(4);
    const std::string_view type = as_text(in.take(4));
    png::append_chunk(mended, type, in.take(size));
    in.take(4);
  }
  return mended;
}

void check(const Image& image) {
  if (image.bytes.empty() || image.bytes.size() != image.row_bytes() * image.height) std::abort();
}

void read_everything(ByteView file) {
  constexpr int enough_frames = 8;
  read_png_text(file);
  if (!as_text(file).starts_with(png::signature) || !as_text(file).contains("acTL")) {
    const Image image = decode_image(file, Orientation::FromExif, [](const Blocks& blocks) {
      return Image(blocks.width, blocks.height, blocks.channels);
    });
    check(image);
    check(as_whole_photo_sphere(image).value_or(image));
    check(converted_to_srgb(image).value_or(image));
    return;
  }
  const Frames frames = frames_of({file.begin(), file.end()}, "");
  for (int i = 0; i < std::min(frames.count, enough_frames); ++i) check(frames.next());
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const ByteView file(data, size);
  try {
    read_everything(as_text(file).starts_with(png::signature) ? ByteView(with_valid_checksums(file)) : file);
  } catch (const Error& error) {
    if (error.code() != ExitCode::BadInput) std::abort();
  }
  return 0;
}
