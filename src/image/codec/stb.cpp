#include <climits>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <new>

#include "base/text.hpp"
#include "image/codec/codecs.hpp"
#include "image/codec/reading.hpp"
#include "image/pixels.hpp"

namespace {

/// The largest block that the image on this thread can honestly need. It stops a stream that inflates without end.
thread_local std::size_t largest_block = 0;
thread_local bool has_asked_too_much = false;

void* bounded_realloc(void* block, std::size_t size) {
  has_asked_too_much = has_asked_too_much || size > largest_block;
  return size > largest_block ? nullptr : std::realloc(block, size);
}

}  // namespace

// Static, so that no other copy of stb clashes with this one.
#pragma GCC diagnostic ignored "-Wunused-function"
#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_STATIC
#define STBI_ONLY_PNG
#define STBI_ONLY_TGA
#define STBI_NO_LINEAR
#define STBI_NO_STDIO
#define STBI_MALLOC(size) bounded_realloc(nullptr, size)
#define STBI_REALLOC(block, size) bounded_realloc(block, size)
#define STBI_FREE(block) std::free(block)
#include <stb/stb_image.h>
#define STB_IMAGE_WRITE_IMPLEMENTATION
#define STB_IMAGE_WRITE_STATIC
#define STBI_WRITE_NO_STDIO
#include <stb/stb_image_write.h>

namespace texrender {
namespace {

Bytes encode_with(decltype(stbi_write_bmp_to_func) write, const Image& image) {
  const auto append = [](void* file, void* data, int size) {
    auto& bytes = *static_cast<Bytes*>(file);
    bytes.insert(bytes.end(), static_cast<std::uint8_t*>(data), static_cast<std::uint8_t*>(data) + size);
  };
  const Image stored = is_opaque(image) ? without_alpha(image) : image;
  Bytes file;
  write(append, &file, stored.width, stored.height, stored.channels, stored.bytes.data());
  return file;
}

}  // namespace

Image decode_with_stb(ByteView file, std::string_view format, std::int64_t pixels) {
  const auto too_large = [&] { return unsupported_image(fmt::format("{} of over 2 GB", format)); };
  if (file.size() > INT_MAX) throw too_large();
  [[maybe_unused]] static const bool is_set_up = [] {
    stbi_convert_iphone_png_to_rgb(1);
    stbi_set_unpremultiply_on_load(1);
    return true;
  }();
  largest_block = 20 * static_cast<std::size_t>(pixels) + 4 * file.size() + (1U << 20);
  has_asked_too_much = false;

  int width = 0;
  int height = 0;
  int channels = 0;
  const int size = static_cast<int>(file.size());
  const std::unique_ptr<void, void (*)(void*)> samples(
      stbi_load_from_memory(file.data(), size, &width, &height, &channels, 0), stbi_image_free);
  if (!samples) {
    const std::string_view reason = stbi_failure_reason() != nullptr ? stbi_failure_reason() : "it is corrupt";
    if (has_asked_too_much) throw damaged_image(format, "it holds more than its header says");
    if (reason == "outofmem") throw std::bad_alloc();
    throw reason == "too large" ? too_large() : damaged_image(format, printable(reason));
  }
  Image image(width, height, channels);
  std::memcpy(image.bytes.data(), samples.get(), image.bytes.size());
  return image;
}

Bytes encode_tga(const Image& image) {
  return encode_with(stbi_write_tga_to_func, image);
}

Bytes encode_bmp(const Image& image) {
  return encode_with(stbi_write_bmp_to_func, image);
}

}  // namespace texrender
