#include "render/shadows/shadow_store.hpp"

#include "base/error.hpp"
#include "render/shadows/height_cells.hpp"

namespace texrender {
namespace {

constexpr std::size_t block_words = 64;
constexpr std::size_t row_words = 4096;
constexpr std::size_t layer_words = 256 * row_words;

std::size_t rounded_up(std::size_t count, std::size_t step) {
  return (count + step - 1) / step * step;
}

/// The cells tell a shader where all the taps of its filter are lit, or none.
HeightCells cells_of(const DepthMap& map) {
  HeightCells cells(map.size);
  const std::size_t stride = map.opaque.size() / map.size.x / map.size.y;
  const float* height = map.opaque.data();
  for (int y = 0; y < map.size.y; ++y) {
    for (int x = 0; x < map.size.x; ++x, height += stride) cells.add(x, y, *height);
  }
  for (const DepthMap::Layer& layer : map.layers)
    cells.add(layer.texel % map.size.x, layer.texel / map.size.x, layer.height);
  return cells;
}

std::vector<float> layer_lists(const DepthMap& map) {
  std::vector<float> words(rounded_up(static_cast<std::size_t>(map.size.x) * map.size.y, 2));
  for (std::size_t i = 0; i < map.layers.size(); ++i) {
    const DepthMap::Layer& layer = map.layers[i];
    // Floats count no further.
    const std::size_t pairs = words.size() / 2;
    if (pairs >= std::size_t{1} << 24)
      throw input_error(
          "too many translucent surfaces lie over one another for a shadow map; raise \"shadow_softness\"");
    if (words[layer.texel] == 0) words[layer.texel] = static_cast<float>(pairs);
    words.insert(words.end(), {layer.height, layer.alpha});
    if (i + 1 == map.layers.size() || map.layers[i + 1].texel != layer.texel)
      words.insert(words.end(), {DepthMap::nothing, 0});
  }
  return words;
}

}  // namespace

ShadowStore::ShadowStore(std::size_t expected_words) {
  if (expected_words > 0) bytes_.reserve((expected_words + layer_words) * sizeof(float));
}

int ShadowStore::begin_block() {
  constexpr std::size_t most_bytes = std::size_t{1800} << 20;  // Under llvmpipe's 2 GB for a texture.
  if (bytes_.size() > most_bytes)
    throw input_error(
        "the shadow maps are past the limit of 1,800 MB; raise \"shadow_softness\", or let fewer lights cast "
        "shadows");
  bytes_.resize(rounded_up(bytes_.size(), block_words * sizeof(float)));
  return static_cast<int>(bytes_.size() / (block_words * sizeof(float)));
}

void ShadowStore::append(std::span<const float> words) {
  const auto* first = reinterpret_cast<const std::uint8_t*>(words.data());
  bytes_.insert(bytes_.end(), first, first + words.size_bytes());
}

MapAddress ShadowStore::add(const DepthMap& map, std::span<const float> extra) {
  MapAddress address{begin_block()};
  append(map.opaque);
  append(cells_of(map).words());
  append(extra);
  if (map.layers.empty()) return address;
  address.layers = begin_block();
  append(layer_lists(map));
  return address;
}

TexelsPtr ShadowStore::finish() {
  if (bytes_.empty()) return nullptr;
  const std::size_t used = bytes_.size() / sizeof(float);
  const std::size_t words = rounded_up(used, used > layer_words ? layer_words : row_words);
  bytes_.resize(words * sizeof(float));
  Image image(0, 0, 1, SampleType::F32);
  image.width = row_words;
  image.height = static_cast<int>(words / row_words);
  image.bytes = std::move(bytes_);
  const auto layers = static_cast<int>(rounded_up(words, layer_words) / layer_words);
  return std::make_shared<const Texels>(
      Texels{.levels = {std::make_shared<const Image>(std::move(image))}, .layers = layers});
}

}  // namespace texrender
