#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/spool.hpp"
#include "image/image.hpp"

namespace texrender {

enum class ImageFormat { Png, Jpeg, WebP, Gif, Mp4, WebM, Tga, Bmp, Hdr, Exr };

/// The usual extension of each, without its dot.
const std::vector<std::string>& format_extensions();

/// The format that a path's extension asks for, in any letter case.
std::optional<ImageFormat> format_for_path(const std::string& path);

/// Whether the format takes linear F32 images. PNG takes U8 or U16, and the others U8.
constexpr bool is_linear(ImageFormat format) {
  return format == ImageFormat::Hdr || format == ImageFormat::Exr;
}

/// What a file of the format holds. `is_deep` asks for 16 bits, which only PNG has.
constexpr SampleType sample_type_for(ImageFormat format, bool is_deep) {
  return is_linear(format)                       ? SampleType::F32
         : is_deep && format == ImageFormat::Png ? SampleType::U16
                                                 : SampleType::U8;
}

constexpr bool is_video(ImageFormat format) {
  return format == ImageFormat::Mp4 || format == ImageFormat::WebM;
}

constexpr bool holds_animations(ImageFormat format) {
  return format == ImageFormat::Png || format == ImageFormat::WebP || format == ImageFormat::Gif ||
         is_video(format);
}

constexpr bool takes_quality(ImageFormat format) {
  return format == ImageFormat::Jpeg || format == ImageFormat::WebP || is_video(format);
}

/// Refuses a picture that is larger than the format can hold.
void check_size_for(ImageFormat format, int width, int height);

struct EncodeOptions {
  int compression = 1;                      ///< The effort for PNG and lossless WebP, from 0 to 9 (smallest).
  std::map<std::string, std::string> text;  ///< PNG text chunks, by keyword.
  std::optional<int> quality;               ///< From 1 to 100. Without it, WebP is lossless.
  bool half_floats = false;                 ///< In OpenEXR.
};

/// Encodes RGB or RGBA, or 16-bit grey as a PNG. An opaque image is written as RGB; formats with no alpha show it
/// over black. The bytes do not depend on the number of threads.
Bytes encode_image(const Image& image, ImageFormat format, const EncodeOptions& options = {});

struct AnimationPlan {
  int frame_count = 1;
  double fps = 24;
  bool alpha = false;  ///< Every frame is stored with alpha, whichever channels it comes with.
  EncodeOptions options;
};

/// Builds a looping animation from frames of one size, in memory that does not grow with their number.
class AnimationEncoder {
public:
  virtual ~AnimationEncoder() = default;

  virtual void add(const Image& frame) = 0;
  /// After the last frame. Then the file is whole.
  virtual void finish() = 0;
};

/// For a format that `holds_animations`. The file is written to `file`, which must outlive the encoder.
std::unique_ptr<AnimationEncoder> start_animation(ImageFormat format, const AnimationPlan& plan, Spool& file);

/// Browsers slow down a GIF or a WebP that is faster than this.
constexpr double fastest_fps(ImageFormat format) {
  return format == ImageFormat::Gif ? 50 : format == ImageFormat::WebP ? 1000.0 / 11 : 1e9;
}

/// Values that are stored as half floats are clamped to this.
constexpr float largest_half_float = 65504;

}  // namespace texrender
