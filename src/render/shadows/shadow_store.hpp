#pragma once

#include <span>

#include "render/shadows/depth_map.hpp"
#include "texels/texels.hpp"

namespace texrender {

/// In blocks of 64 words.
struct MapAddress {
  int texels = 0;
  int layers = 0;  ///< 0 if there are none.
};

/// Shadow maps of any sizes, one after another in one texture of floats, which shaders address word by word.
struct StoredShadows {
  TexelsPtr texels;                                ///< None if there are no maps.
  std::vector<std::vector<MapAddress>> addresses;  ///< For each lamp, and each of its maps.
  bool has_layers = false;
};

class ShadowStore {
public:
  /// Takes room for all maps at once, as growing would hold two copies.
  explicit ShadowStore(std::size_t expected_words);

  /// The map's texels are followed by their HeightCells, and by `extra`. Its layers are a word for each texel,
  /// which counts the pairs of words from there to its list of heights and alphas.
  MapAddress add(const DepthMap& map, std::span<const float> extra);
  TexelsPtr finish();

private:
  int begin_block();
  void append(std::span<const float> words);

  Bytes bytes_;
};

}  // namespace texrender
