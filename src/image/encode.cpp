#include "image/encode.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "base/error.hpp"
#include "base/path.hpp"
#include "base/text.hpp"
#include "image/codec/codecs.hpp"
#include "image/pixels.hpp"

namespace texrender {
namespace {

Bytes encode_as_one_frame(const Image& image, ImageFormat format, const EncodeOptions& options) {
  Spool file;
  const auto encoder = start_animation(format, {.alpha = !is_opaque(image), .options = options}, file);
  encoder->add(image);
  encoder->finish();
  return file.read(0, file.size());
}

}  // namespace

const std::vector<std::string>& format_extensions() {
  static const std::vector<std::string> extensions = split("png jpg webp gif mp4 webm tga bmp hdr exr", ' ');
  return extensions;
}

std::optional<ImageFormat> format_for_path(const std::string& path) {
  const std::string extension = extension_of(path);
  if (extension == ".apng") return ImageFormat::Png;
  if (extension == ".jpeg") return ImageFormat::Jpeg;
  for (std::size_t i = 0; i < format_extensions().size(); ++i) {
    if (extension == "." + format_extensions()[i]) return static_cast<ImageFormat>(i);
  }
  return std::nullopt;
}

void check_size_for(ImageFormat format, int width, int height) {
  constexpr int longest = 16'383;  // 14 bits, in WebP; as much as H.264's encoders take, too.
  if ((format != ImageFormat::WebP && !is_video(format)) || std::max(width, height) <= longest) return;
  throw input_error("a .{} file has at most {} pixels a side, but this picture is {}x{}",
                    format_extensions()[static_cast<int>(format)], with_commas(longest), width, height);
}

Bytes encode_image(const Image& image, ImageFormat format, const EncodeOptions& options) {
  const bool is_deep_png = format == ImageFormat::Png && image.type == SampleType::U16;
  if ((image.channels < 3 && !(is_deep_png && image.channels == 1)) || image.bytes.empty() ||
      (!is_deep_png && image.type != (is_linear(format) ? SampleType::F32 : SampleType::U8))) {
    throw std::invalid_argument("the image has the wrong kind of pixel for its format");
  }
  check_size_for(format, image.width, image.height);
  switch (format) {
    case ImageFormat::Png: return encode_png(image, options);
    case ImageFormat::Jpeg: return encode_jpeg(image, options.quality.value_or(92));
    case ImageFormat::WebP: return encode_webp(image, options);
    case ImageFormat::Hdr: return encode_radiance(image);
    case ImageFormat::Exr: return encode_exr(image, options.half_floats);
    case ImageFormat::Tga: return encode_tga(image);
    case ImageFormat::Bmp: return encode_bmp(image);
    default: return encode_as_one_frame(image, format, options);
  }
}

std::unique_ptr<AnimationEncoder> start_animation(ImageFormat format, const AnimationPlan& plan, Spool& file) {
  if (format == ImageFormat::Png) return start_png(plan, file);
  if (format == ImageFormat::WebP) return start_webp(plan, file);
  return format == ImageFormat::Gif ? start_gif(plan, file) : start_video(format, plan, file);
}

int frame_ticks(int frame, double fps, double ticks_per_second) {
  const double ticks =
      std::round((frame + 1) * ticks_per_second / fps) - std::round(frame * ticks_per_second / fps);
  return static_cast<int>(ticks);
}

}  // namespace texrender
