#include "compare/tile.hpp"

#include <algorithm>
#include <cstring>

#include "base/parallel.hpp"
#include "compare/vector_math.hpp"

namespace texrender {
namespace {

using namespace vector_math;

constexpr int side_margin = (plane_width - tile_side) / 2;

template <class Sample>
void read_samples(Tile& tile, const Image& image, int left, int top, float samples_per_level) {
  std::array<int, plane_width> offsets{};
  for (int x = 0; x < plane_width; ++x) {
    offsets[x] = std::clamp(left - side_margin + x, 0, image.width - 1) * image.channels;
  }
  const int color_step = image.channels >= 3 ? 1 : 0;
  for (int y = 0; y < plane_height; ++y) {
    const auto* row = image.row<Sample>(std::clamp(top - tile_margin + y, 0, image.height - 1));
    const auto read = [&](int channel, TilePlane& plane) {
      float* out = &plane[y * plane_width];
      for (int x = 0; x < plane_width; ++x) out[x] = row[offsets[x] + channel];
#pragma omp simd
      for (int x = 0; x < plane_width; ++x) out[x] /= samples_per_level;
    };
    for (int channel = 0; channel < 3; ++channel) read(channel * color_step, tile.color[channel]);
    if (image.has_alpha()) read(image.channels - 1, tile.alpha);
  }
}

TEXRENDER_VECTORISED void load_tile(Tile& tile, const Image& image, int left, int top) {
  switch (image.type) {
    case SampleType::U8: read_samples<std::uint8_t>(tile, image, left, top, 1); break;
    case SampleType::U16: read_samples<std::uint16_t>(tile, image, left, top, 257); break;
    case SampleType::F32:
      read_samples<float>(tile, image, left, top, 1);
      for (TilePlane& plane : tile.color) {
#pragma omp simd
        for (int i = 0; i < plane_size; ++i) plane[i] = level_of(plane[i]);
      }
#pragma omp simd
      for (int i = 0; i < plane_size; ++i) tile.alpha[i] = 255 * lesser(tile.alpha[i], 1);
  }
  if (!image.has_alpha()) {
    tile.alpha.fill(255);
    return;
  }
  for (TilePlane& plane : tile.color) {
#pragma omp simd
    for (int i = 0; i < plane_size; ++i) plane[i] *= tile.alpha[i] > 0 ? 1.0F : 0.0F;
  }
}

TEXRENDER_VECTORISED void show_plane(const TilePlane& color, const TilePlane& alpha, float gain, float backdrop,
                                     TilePlane& shown) {
  if (gain != 1) {
#pragma omp simd
    for (int i = 0; i < plane_size; ++i) shown[i] = level_of(light_of(color[i]) * gain);
  }
  const TilePlane& scaled = gain != 1 ? shown : color;
  // Blended as encoded, as browsers do; a level of alpha is then worth no more than a level of colour.
#pragma omp simd
  for (int i = 0; i < plane_size; ++i) {
    const float level = lesser(scaled[i], 255);
    shown[i] = level + (backdrop - level) * (255 - alpha[i]) * (1.0F / 255);
  }
}

}  // namespace

void Tile::load(const Image& image, int left, int top) {
  load_tile(*this, image, left, top);
}

void Tile::copy_areas(const Tile& other, std::span<const Rectangle> areas, const Image& image, int left, int top) {
  const auto covers = [](int start, int length, int place, int size) {
    const std::int64_t offset = std::int64_t{std::clamp(place, 0, size - 1)} - start;
    return offset >= 0 && offset < length;
  };
  for (const Rectangle& area : areas) {
    for (int y = -tile_margin; y < tile_side + tile_margin; ++y) {
      if (!covers(area.y, area.height, top + y, image.height)) continue;
      for (int x = -side_margin; x < tile_side + side_margin; ++x) {
        if (!covers(area.x, area.width, left + x, image.width)) continue;
        const int i = plane_index(x, y);
        for (int channel = 0; channel < 3; ++channel) color[channel][i] = other.color[channel][i];
        alpha[i] = other.alpha[i];
      }
    }
  }
}

bool Tile::is_opaque() const {
  return std::all_of(alpha.begin(), alpha.end(), [](float value) { return value == 255; });
}

void Tile::show(float gain, float backdrop, ColorPlanes& shown) const {
  for (int channel = 0; channel < 3; ++channel) show_plane(color[channel], alpha, gain, backdrop, shown[channel]);
}

bool same_bytes(const Image& a, const Image& b, int left, int top) {
  if (a.channels != b.channels || a.type != b.type) return false;
  const std::size_t begin = std::max(left - tile_margin, 0) * a.pixel_bytes();
  const std::size_t end = std::min(left + tile_side + tile_margin, a.width) * a.pixel_bytes();
  for (int y = std::max(top - tile_margin, 0); y < std::min(top + tile_side + tile_margin, a.height); ++y) {
    if (std::memcmp(a.row(y) + begin, b.row(y) + begin, end - begin) != 0) return false;
  }
  return true;
}

}  // namespace texrender
