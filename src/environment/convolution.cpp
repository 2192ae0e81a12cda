#include "environment/convolution.hpp"

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>
#include <span>

#include "base/parallel.hpp"
#include "texels/resample.hpp"

namespace texrender {
namespace {

constexpr int finest_level = 7;
constexpr int finest_size = 1 << finest_level;
constexpr int tile_size = 8;
constexpr int tile_texels = tile_size * tile_size;

/// The texels of one tile side by side, for vector instructions.
struct Tile {
  using Lane = float[tile_texels];
  Lane x, y, z;
  Lane red{}, green{}, blue{}, weight{};
};

using Cell = Convolution::Cell;

/// Weighs by D(h) (n . l), less its constant factor, where (n . h)^2 = (1 + n . l) / 2. With alpha = 1, D is flat.
/// The loop has fixed bounds, and checking it would take most of the time of the sanitizers' tests.
template <bool is_flat>
[[gnu::no_sanitize("address", "undefined")]] void add_light(Tile& tile, vec3 direction, vec4 light, float alpha) {
  const float peak = alpha * alpha;
  const float slope = (1 - peak) / 2;
#pragma omp simd
  for (int i = 0; i < tile_texels; ++i) {
    const float cosine = tile.x[i] * direction.x + tile.y[i] * direction.y + tile.z[i] * direction.z;
    const float spread = is_flat ? 1 : peak + slope * (1 - cosine);
    const float weight = (cosine > 0 ? cosine : 0) / (spread * spread);
    tile.red[i] += weight * light.r;
    tile.green[i] += weight * light.g;
    tile.blue[i] += weight * light.b;
    tile.weight[i] += weight * light.a;
  }
}

TEXRENDER_VECTORISED void gather(Tile& tile, std::span<const Cell* const> cells, float alpha) {
  for (const Cell* cell : cells) {
    const vec4 light(cell->light, cell->solid_angle);
    alpha < 1 ? add_light<false>(tile, cell->unit_source, light, alpha)
              : add_light<true>(tile, cell->source, light, alpha);
  }
}

/// Finds the cells that light a tile.
class CellChooser {
public:
  CellChooser(const Convolution::Levels& levels, float tile_radius, float lobe_width) : levels_(levels) {
    // A cell is fine enough when its edge is under this part of its distance from the tile, or of the lobe's width.
    constexpr float accuracy = 0.3F;
    constexpr float widest_cell = 0.13F;
    for (int level = 0; level <= finest_level; ++level) {
      const float edge = 2.0F / static_cast<float>(1 << level);
      const float far_enough = edge / accuracy + tile_radius;
      const bool is_fine = level == finest_level || edge <= accuracy * lobe_width;
      horizons_[level] = -(tile_radius + edge);
      squared_distances_[level] = edge > widest_cell ? HUGE_VALF : is_fine ? 0 : far_enough * far_enough;
    }
  }

  std::vector<const Cell*> around(const vec3& middle) const {
    std::vector<const Cell*> cells;
    cells.reserve(4096);
    for (int face = 0; face < 6; ++face) choose<0>(face, 0, middle, cells);
    return cells;
  }

private:
  /// Rows are counted through all faces.
  template <int level>
  void choose(int row, int column, const vec3& middle, std::vector<const Cell*>& cells) const {
    const Cell& cell = levels_[level][(row << level) + column];
    if (glm::dot(cell.middle, middle) < horizons_[level]) return;
    if constexpr (level < finest_level) {
      if (const vec3 way = cell.middle - middle; glm::dot(way, way) < squared_distances_[level]) {
        for (int i = 0; i < 4; ++i) choose<level + 1>(2 * row + i / 2, 2 * column + i % 2, middle, cells);
        return;
      }
    }
    cells.push_back(&cell);
  }

  const Convolution::Levels& levels_;
  std::array<float, finest_level + 1> horizons_{};           ///< Cosines, past which a cell lights no texel.
  std::array<float, finest_level + 1> squared_distances_{};  ///< From which a cell is fine enough.
};

CubeTexel texel_of(std::size_t index, int size) {
  const int flat = static_cast<int>(index);
  return {flat / (size * size), flat % size, flat / size % size};
}

CubeTexel child_of(const CubeTexel& texel, int quarter) {
  return {texel.face, 2 * texel.x + quarter % 2, 2 * texel.y + quarter / 2};
}

/// The scale and bias of Schlick's Fresnel term, by sampling D on a golden-ratio lattice.
vec3 ggx_reflectance(float cos_view, float alpha) {
  constexpr int samples = 256;
  static const auto turns = [] {
    std::array<float, samples> cosines{};
    for (int i = 0; i < samples; ++i)
      cosines[i] = static_cast<float>(std::cos(2 * pi * std::fmod(i * 0.6180339887, 1)));
    return cosines;
  }();
  const float alpha2 = alpha * alpha;
  const float sin_view = std::sqrt(1 - cos_view * cos_view);
  vec3 sum(0);
  for (int i = 0; i < samples; ++i) {
    const float share = (static_cast<float>(i) + 0.5F) / samples;
    const float cos_half = std::sqrt((1 - share) / (1 + (alpha2 - 1) * share));
    const float view_half =
        sin_view * std::sqrt(std::max(1 - cos_half * cos_half, 0.0F)) * turns[i] + cos_view * cos_half;
    const float cos_light = 2 * view_half * cos_half - cos_view;
    if (cos_light <= 0) continue;
    // Height-correlated Smith visibility (Heitz, 2014).
    const float visibility = 0.5F / (cos_light * std::sqrt(cos_view * cos_view * (1 - alpha2) + alpha2) +
                                     cos_view * std::sqrt(cos_light * cos_light * (1 - alpha2) + alpha2));
    const float rest = 1 - view_half;
    const float fresnel = rest * rest * rest * rest * rest;
    sum += vec3(1 - fresnel, fresnel, 0) * (4 * visibility * view_half * cos_light / cos_half);
  }
  return sum / static_cast<float>(samples);
}

}  // namespace

Convolution::Convolution(const Cubemap& cube) : levels_(finest_level + 1) {
  Cubemap fine = cube;
  for (ImagePtr& face : fine.faces)
    face = std::make_shared<const Image>(resized(*face, cube.srgb, finest_size, finest_size));

  for (int level = finest_level; level >= 0; --level) {
    const int size = 1 << level;
    levels_[level].resize(std::size_t{6} * size * size);
    for (std::size_t index = 0; index < levels_[level].size(); ++index) {
      const CubeTexel texel = texel_of(index, size);
      Cell& merged = levels_[level][index];
      merged.middle = texel_direction(texel.face, vec2(texel.x, texel.y) + 0.5F, size);
      if (level == finest_level) {
        const float solid_angle = texel_solid_angle(texel.x, texel.y, size);
        merged = {merged.middle, merged.middle, glm::normalize(merged.middle), vec3(fine.at(texel)) * solid_angle,
                  solid_angle};
        continue;
      }
      float total = 0;
      for (int quarter = 0; quarter < 4; ++quarter) {
        const Cell& child = cell(level + 1, child_of(texel, quarter));
        const float weight = luminance(child.light) + 1e-12F * child.solid_angle;
        merged.source += child.source * weight;
        merged.light += child.light;
        merged.solid_angle += child.solid_angle;
        total += weight;
      }
      merged.source /= total;
      merged.unit_source = glm::normalize(merged.source);
    }
  }
}

const Convolution::Cell& Convolution::cell(int level, const CubeTexel& texel) const {
  return levels_[level][(((texel.face << level) + texel.y) << level) + texel.x];
}

Cubemap Convolution::convolve(int size, float alpha, float lobe_width) const {
  const int tiles_across = size / tile_size;
  const CellChooser chooser(levels_, 1.42F / static_cast<float>(tiles_across), lobe_width);
  std::array<Image, 6> faces;
  faces.fill(Image(size, size, 3, SampleType::F32));

  parallel_for(std::size_t{6} * tiles_across * tiles_across, [&](std::size_t index) {
    const CubeTexel place = texel_of(index, tiles_across);
    const vec3 middle = texel_direction(place.face, vec2(place.x, place.y) + 0.5F, tiles_across);
    const auto position_of = [&](int i) {
      return ivec2(place.x, place.y) * tile_size + ivec2(i % tile_size, i / tile_size);
    };
    Tile tile;
    for (int i = 0; i < tile_texels; ++i) {
      const vec3 direction = texel_direction(place.face, vec2(position_of(i)) + 0.5F, size);
      std::tie(tile.x[i], tile.y[i], tile.z[i]) = std::tuple(direction.x, direction.y, direction.z);
    }
    gather(tile, chooser.around(middle), alpha);
    for (int i = 0; i < tile_texels; ++i) {
      const ivec2 position = position_of(i);
      faces[place.face].row<vec3>(position.y)[position.x] =
          vec3(tile.red[i], tile.green[i], tile.blue[i]) / tile.weight[i];
    }
  });

  Cubemap result;
  for (int face = 0; face < 6; ++face) result.faces[face] = std::make_shared<const Image>(std::move(faces[face]));
  return result;
}

std::vector<Cubemap> Convolution::glossy() const {
  std::vector<Cubemap> ladder;
  for (int level = 0; level < glossy_levels; ++level) {
    const float alpha = std::ldexp(1.0F, level + 1 - glossy_levels);
    ladder.push_back(convolve(std::max(glossy_largest_size >> level, glossy_smallest_size), alpha, 1.3F * alpha));
  }
  return ladder;
}

Cubemap Convolution::irradiance() const {
  return convolve(irradiance_size(), 1, 1);
}

int Convolution::irradiance_size() const {
  // A sun's light ends in a crease, which needs finer texels than a smooth sky does.
  float total = 0;
  float brightest = 0;
  for (const Cell& each : levels_[4]) {
    total += luminance(each.light);
    brightest = std::max(brightest, luminance(each.light));
  }
  return brightest > 0.03F * total ? finest_size : glossy_smallest_size;
}

TexelsPtr ggx_reflectance_table() {
  static const TexelsPtr table = [] {
    constexpr int size = 32;
    Image image(size, size, 3, SampleType::F32);
    for (int y = 0; y < size; ++y) {
      const float roughness = static_cast<float>(y) / (size - 1);
      for (int x = 0; x < size; ++x) {
        image.row<vec3>(y)[x] =
            ggx_reflectance(std::max(static_cast<float>(x) / (size - 1), 0.005F), roughness * roughness);
      }
    }
    return std::make_shared<const Texels>(Texels{.levels = {std::make_shared<const Image>(std::move(image))}});
  }();
  return table;
}

}  // namespace texrender
