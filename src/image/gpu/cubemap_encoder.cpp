#include "image/gpu/cubemap_encoder.hpp"

#include <Imath/half.h>

#include <algorithm>
#include <bit>

#include "base/path.hpp"
#include "image/codec/codecs.hpp"
#include "image/pixels.hpp"

namespace texrender {

std::optional<CubeFormat> cube_format_for_path(const std::string& path) {
  if (extension_of(path) == ".ktx2") return CubeFormat::Ktx2;
  if (extension_of(path) == ".dds") return CubeFormat::Dds;
  return std::nullopt;
}

CubemapEncoder::CubemapEncoder(CubeFormat format, int size, int bits, Spool& file)
    : format_(format),
      size_(size),
      level_count_(static_cast<int>(std::bit_width<unsigned>(size))),
      bits_(bits),
      file_(file) {
  file.append((format == CubeFormat::Ktx2 ? ktx2_cubemap_header : dds_cubemap_header)(size, level_count_, bits));
  header_bytes_ = file.size();
}

std::uint64_t CubemapEncoder::face_bytes(int first, int end) const {
  std::uint64_t texels = 0;
  for (int level = first; level < end; ++level) texels += std::uint64_t{1} * (size_ >> level) * (size_ >> level);
  return texels * bits_ / 2;
}

void CubemapEncoder::add(int level, int face, const Image& image) {
  // KTX2 has the smallest level first, each with its faces. DDS has each face with its levels, the largest first.
  const std::uint64_t start =
      header_bytes_ + (format_ == CubeFormat::Ktx2
                           ? 6 * face_bytes(level + 1, level_count_) + face * face_bytes(level, level + 1)
                           : face * face_bytes(0, level_count_) + face_bytes(0, level));
  const bool is_bgra = format_ == CubeFormat::Dds && bits_ == 8;
  std::vector<std::uint16_t> halves(bits_ == 16 ? 4 * image.width : 0);
  for (int y = 0; y < image.height; ++y) {
    Image row = with_alpha(cropped(image, 0, y, image.width, 1));
    for (int x = 0; is_bgra && x < row.width; ++x) std::swap(row.bytes[4 * x], row.bytes[4 * x + 2]);
    for (std::size_t i = 0; i < halves.size(); ++i)
      halves[i] = imath_float_to_half(std::min(row.row<float>(0)[i], largest_half_float));
    const ByteView stored =
        bits_ == 16 ? ByteView(reinterpret_cast<std::uint8_t*>(halves.data()), 2 * halves.size()) : row.bytes;
    file_.write_at(start + y * stored.size(), stored);
  }
}

}  // namespace texrender
