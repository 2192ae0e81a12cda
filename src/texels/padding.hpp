#pragma once

#include "image/image.hpp"

namespace texrender {

/// Fills the gaps between the islands of a uv layout, each texel from the nearest island, so that no mip level lets
/// anything else in. Distances run around the edges, as a repeating texture does.
class Padding {
public:
  /// `covered` says which texels of a square map are an island's. There must be one.
  Padding(const std::vector<bool>& covered, int size);

  void apply(Image& map) const;

private:
  std::vector<std::uint32_t> sources_;
};

}  // namespace texrender
