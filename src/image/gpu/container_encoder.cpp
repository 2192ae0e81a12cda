#include "image/gpu/container_encoder.hpp"

#include <Imath/half.h>

#include <algorithm>
#include <bit>

#include "base/path.hpp"
#include "image/codec/codecs.hpp"
#include "image/pixels.hpp"

namespace texrender {

std::optional<Container> container_for_path(const std::string& path) {
  if (extension_of(path) == ".ktx2") return Container::Ktx2;
  if (extension_of(path) == ".dds") return Container::Dds;
  return std::nullopt;
}

int TextureShape::level_count() const {
  return static_cast<int>(std::bit_width<unsigned>(width | height));
}

int TextureShape::unit_bytes() const {
  return !blocks ? bits() / 2 : blocks == BlockFormat::Bc1 || blocks == BlockFormat::Bc4 ? 8 : 16;
}

std::uint64_t TextureShape::face_bytes(int first, int end) const {
  const auto units = [&](int side) { return std::max(blocks ? (side + 3) / 4 : side, 1); };
  std::uint64_t count = 0;
  for (int level = first; level < end; ++level)
    count += std::uint64_t{1} * units(width >> level) * units(height >> level);
  return count * unit_bytes();
}

ContainerEncoder::ContainerEncoder(Container format, const TextureShape& shape, Spool& file)
    : format_(format), shape_(shape), file_(file) {
  file.append((format == Container::Ktx2 ? ktx2_header : dds_header)(shape));
  header_bytes_ = file.size();
}

void ContainerEncoder::add(int level, int face, const Image& image) {
  // KTX2 has the smallest level first, each with its faces. DDS has each face with its levels, the largest first.
  const int levels = shape_.level_count();
  const std::uint64_t start =
      header_bytes_ +
      (format_ == Container::Ktx2
           ? shape_.faces * shape_.face_bytes(level + 1, levels) + face * shape_.face_bytes(level, level + 1)
           : face * shape_.face_bytes(0, levels) + shape_.face_bytes(0, level));
  if (shape_.blocks) return file_.write_at(start, compress_blocks(with_alpha(image), *shape_.blocks));
  const bool is_bgra = format_ == Container::Dds && shape_.samples == TextureShape::Bytes8;
  std::vector<std::uint16_t> halves(shape_.samples == TextureShape::Halves ? 4 * image.width : 0);
  for (int y = 0; y < image.height; ++y) {
    Image row = with_alpha(cropped(image, 0, y, image.width, 1));
    for (int x = 0; is_bgra && x < row.width; ++x) std::swap(row.bytes[4 * x], row.bytes[4 * x + 2]);
    for (std::size_t i = 0; i < halves.size(); ++i)
      halves[i] = imath_float_to_half(std::min(row.row<float>(0)[i], largest_half_float));
    const ByteView stored =
        !halves.empty() ? ByteView(reinterpret_cast<std::uint8_t*>(halves.data()), 2 * halves.size()) : row.bytes;
    file_.write_at(start + y * stored.size(), stored);
  }
}

}  // namespace texrender
