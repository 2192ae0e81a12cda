#pragma once

#include "image/image.hpp"
#include "scene/vectors.hpp"

namespace texrender {

/// Fills the gaps between the islands of a uv layout, each texel from the nearest island, so that no mip level lets
/// anything else in. Distances run around the edges, as a repeating texture does.
class Padding {
public:
  /// `covered` says which texels of the map are an island's. At least one must be.
  Padding(const std::vector<bool>& covered, ivec2 size);

  void apply(Image& map) const;

private:
  std::vector<std::uint32_t> sources_;
};

}  // namespace texrender
