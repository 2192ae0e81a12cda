#pragma once

#include "base/spool.hpp"
#include "image/decode.hpp"

namespace texrender {

enum class Container { Ktx2, Dds };

std::optional<Container> container_for_path(const std::string& path);

/// What a KTX2 or DDS file holds: a texture or a cubemap, with all its mip levels.
struct TextureShape {
  enum Samples { Bytes8, Words16, Halves, Floats };

  int width;
  int height;
  int faces = 1;
  Samples samples = Bytes8;  ///< Of RGBA, unless there are blocks.
  bool is_srgb = false;
  std::optional<BlockFormat> blocks;  ///< BC1, BC3, BC4 or BC5.

  int level_count() const;
  int bits() const { return samples == Bytes8 ? 8 : samples == Floats ? 32 : 16; }
  /// Of a texel, or of a block.
  int unit_bytes() const;
  /// Of one face, in the levels from `first` up to `end`.
  std::uint64_t face_bytes(int first, int end) const;
};

/// Builds the file from faces and levels that come in any order, so that none need be kept.
class ContainerEncoder {
public:
  /// `file` must outlive the encoder.
  ContainerEncoder(Container format, const TextureShape& shape, Spool& file);

  /// `image` has the level's size, and samples of the shape's kind; for halves, floats.
  void add(int level, int face, const Image& image);

private:
  Container format_;
  TextureShape shape_;
  Spool& file_;
  std::size_t header_bytes_;
};

}  // namespace texrender
