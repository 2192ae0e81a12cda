#pragma once

#include <functional>
#include <map>
#include <memory>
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

/// The text chunks of a PNG, by keyword; nothing for any other file.
std::map<std::string, std::string> read_png_text(ByteView file);

/// Reads the frames of an animated PNG one at a time, each as a viewer shows it. Any other image is one frame.
class FrameReader {
public:
  /// `file` must outlive the reader.
  explicit FrameReader(ByteView file);
  FrameReader(FrameReader&&) noexcept;
  FrameReader& operator=(FrameReader&&) noexcept;
  ~FrameReader();

  int frame_count() const;
  /// Call at most `frame_count` times. All frames have one size; one that has no need of alpha may come without.
  Image next();

private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace texrender
