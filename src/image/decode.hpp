#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "image/image.hpp"

namespace texrender {

enum class Orientation { FromExif, AsStored };

enum class BlockFormat { Bc1, Bc2, Bc3, Bc4, Bc4Signed, Bc5, Bc5Signed, Bc6, Bc6Signed, Bc7 };

/// One picture in a GPU's block compression.
struct Blocks {
  BlockFormat format;
  ByteView bytes;
  int width;
  int height;
  int channels;  ///< Of the image that is wanted.
};

using BlockDecoder = std::function<Image(const Blocks&)>;

/// Decodes any of the formats in docs/images.md, recognised by content. Float samples come out
/// finite and not negative. Bad, truncated or oversized data is an input Error, to which the caller adds the name.
Image decode_image(ByteView file, Orientation orientation = Orientation::FromExif,
                   const BlockDecoder& decode_blocks = {});

/// A smaller level of a 2D texture in a KTX2 or DDS file, if the file has that level.
std::optional<Image> decode_mip_level(ByteView file, int level, const BlockDecoder& decode_blocks);

/// The text chunks of a PNG, by keyword; nothing for any other file.
std::map<std::string, std::string> read_png_text(ByteView file);

struct PictureSize {
  int width = 0;
  int height = 0;
  int frames = 1;

  bool operator==(const PictureSize&) const = default;
};

/// The size of two PNG files that hold the same compressed pixels, which need no decoding to be known equal.
std::optional<PictureSize> size_if_stored_alike(ByteView a, ByteView b);

/// Whether the extension is that of a format that is read.
bool is_image_path(const std::string& path);

/// A still picture or an animation. `next` is called once for each frame, in order.
struct Frames {
  int count = 1;
  std::function<Image()> next;
};

/// The frames of an animated PNG, WebP or GIF, each as a viewer shows it. Any other image is one frame. All have
/// one size; one that has no need of alpha may come without. Errors start with `name`.
Frames frames_of(Bytes file, const std::string& name);

}  // namespace texrender
