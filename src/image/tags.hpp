#pragma once

#include <array>
#include <optional>
#include <string>

#include "base/bytes.hpp"

namespace texrender {

/// CIE x and y of red, green, blue and white.
using Chromaticities = std::array<float, 8>;

/// What a file says about its pixels. Decoders only record it; whoever uses the image decides what applies.
struct ImageTags {
  enum class Holds {
    Picture,
    Panorama,
    Cube,         ///< Six faces, one below the other.
    OpenExrCube,  ///< The same, in that format's own order.
  };

  Holds holds = Holds::Picture;
  Bytes profile;  ///< ICC.
  std::optional<Chromaticities> chromaticities;
  int stored_bits = 0;      ///< Of a sample, if it has fewer than the decoded ones.
  bool is_linear = false;   ///< Its integers have no sRGB curve.
  bool lacks_blue = false;  ///< Only red and green were stored, as for a normal map.
  std::string xmp;
  std::string warning;  ///< What is doubtful about the file, though it was read.
};

}  // namespace texrender
