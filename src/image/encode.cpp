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
  return std::nullopt;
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
    case ImageFormat::Png: break;
  }
  return encode_png(image, options);
}

}  // namespace texrender
