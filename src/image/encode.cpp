#include "image/encode.hpp"

#include <stdexcept>

#include "base/path.hpp"
#include "image/codecs.hpp"

namespace texrender {

std::optional<ImageFormat> format_for_path(const std::string& path) {
  const std::string extension = extension_of(path);
  if (extension == ".png" || extension == ".apng") return ImageFormat::Png;
  if (extension == ".jpg" || extension == ".jpeg") return ImageFormat::Jpeg;
  if (extension == ".hdr") return ImageFormat::Hdr;
  if (extension == ".exr") return ImageFormat::Exr;
  if (extension == ".tga") return ImageFormat::Tga;
  if (extension == ".bmp") return ImageFormat::Bmp;
  return std::nullopt;
}

std::optional<CubeFormat> cube_format_for_path(const std::string& path) {
  if (extension_of(path) == ".ktx2") return CubeFormat::Ktx2;
  if (extension_of(path) == ".dds") return CubeFormat::Dds;
  return std::nullopt;
}

Bytes encode_cubemap(const CubeLevels& levels, CubeFormat format) {
  return format == CubeFormat::Ktx2 ? encode_ktx2(levels) : encode_dds(levels);
}

Bytes encode_image(const Image& image, ImageFormat format, const EncodeOptions& options) {
  if (image.channels < 3 || image.bytes.empty() ||
      image.type != (is_linear(format) ? SampleType::F32 : SampleType::U8)) {
    throw std::invalid_argument("the image has the wrong kind of pixel for its format");
  }
  switch (format) {
    case ImageFormat::Jpeg: return encode_jpeg(image);
    case ImageFormat::Hdr: return encode_radiance(image);
    case ImageFormat::Exr: return encode_exr(image);
    case ImageFormat::Tga: return encode_tga(image);
    case ImageFormat::Bmp: return encode_bmp(image);
    case ImageFormat::Png: break;
  }
  return encode_png(image, options);
}

}  // namespace texrender
