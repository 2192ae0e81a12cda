#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "image/image.hpp"

namespace texrender {

enum class ImageFormat { Png, Jpeg, Hdr, Exr, Tga, Bmp };

/// The format that a path's extension asks for, in any letter case.
std::optional<ImageFormat> format_for_path(const std::string& path);

/// Whether the format takes linear F32 images; the others take U8.
constexpr bool is_linear(ImageFormat format) {
  return format == ImageFormat::Hdr || format == ImageFormat::Exr;
}

struct EncodeOptions {
  int compression = 1;                      ///< PNG effort, from 0 (stored) to 9 (smallest).
  std::map<std::string, std::string> text;  ///< PNG text chunks, by keyword.
};

/// Encodes RGB or RGBA. An opaque image is written as RGB; formats with no alpha show it over black.
/// The bytes depend only on the arguments, not on the number of threads.
Bytes encode_image(const Image& image, ImageFormat format, const EncodeOptions& options = {});

enum class CubeFormat { Ktx2, Dds };

std::optional<CubeFormat> cube_format_for_path(const std::string& path);

/// The six faces of each mip level, largest first. RGB or RGBA, in sRGB bytes or in floats.
using CubeLevels = std::vector<std::array<Image, 6>>;

/// Floats are stored as half floats, and so held to this.
constexpr float largest_half_float = 65504;

Bytes encode_cubemap(const CubeLevels& levels, CubeFormat format);

/// Builds a looping animated PNG from U8 frames of one size.
class AnimatedPngEncoder {
public:
  /// Every frame is stored with alpha if `alpha` is set, whichever channels it comes with.
  AnimatedPngEncoder(int frame_count, double fps, bool alpha, EncodeOptions options);

  /// The next piece of the file; the last frame's piece ends it.
  Bytes add_frame(const Image& frame);

private:
  int frame_count_;
  double fps_;
  bool alpha_;
  EncodeOptions options_;
  int frames_added_ = 0;
  std::uint32_t sequence_number_ = 0;
};

}  // namespace texrender
