#pragma once

#include "base/spool.hpp"
#include "image/image.hpp"

namespace texrender {

enum class CubeFormat { Ktx2, Dds };

std::optional<CubeFormat> cube_format_for_path(const std::string& path);

/// Builds a cubemap file with all its mip levels from faces that come in any order, so that none need be kept.
class CubemapEncoder {
public:
  /// A sample has 8 `bits`, from sRGB bytes, or else 16 or 32, from floats. `file` must outlive the encoder.
  CubemapEncoder(CubeFormat format, int size, int bits, Spool& file);

  int level_count() const { return level_count_; }
  /// `image` is RGB or RGBA, with an edge of `size >> level`.
  void add(int level, int face, const Image& image);

private:
  /// Of one face, in the levels from `first` up to `end`.
  std::uint64_t face_bytes(int first, int end) const;

  CubeFormat format_;
  int size_;
  int level_count_;
  int bits_;
  Spool& file_;
  std::size_t header_bytes_;
};

}  // namespace texrender
