#include "environment/convolution.hpp"

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>

#include "base/parallel.hpp"
#include "texels/resample.hpp"

namespace texrender {
namespace {

constexpr int finest_level = 7;
constexpr int finest_size = 1 << finest_level;
constexpr int tile_size = 8;
constexpr int tile_texels = tile_size * tile_size;

struct Emitter {
  vec3 direction;
  vec4 light_and_solid_angle;
};

/// The texels of one tile side by side, for vector instructions.
struct Tile {
  using Lane = std::array<float, tile_texels>;
  Lane x, y, z;
  Lane red{}, green{}, blue{}, weight{};
};

/// Weighs by D(h) (n . l), less its constant factor, where (n . h)^2 = (1 + n . l) / 2. With alpha = 1, D is flat.
TEXRENDER_VECTORISED void gather(Tile& tile, const std::vector<Emitter>& emitters, float alpha) {
  const float peak = alpha * alpha;
  const float slope = (1 - peak) / 2;
  for (const Emitter emitter : emitters) {
#pragma omp simd
    for (int i = 0; i < tile_texels; ++i) {
      const float cosine =
          tile.x[i] * emitter.direction.x + tile.y[i] * emitter.direction.y + tile.z[i] * emitter.direction.z;
      const float spread = peak + slope * (1 - cosine);
      const float weight = (cosine > 0 ? cosine : 0) / (spread * spread);
      tile.red[i] += weight * emitter.light_and_solid_angle.r;
      tile.green[i] += weight * emitter.light_and_solid_angle.g;
      tile.blue[i] += weight * emitter.light_and_solid_angle.b;
      tile.weight[i] += weight * emitter.light_and_solid_angle.a;
    }
  }
}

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
        merged = {merged.middle, merged.middle, vec3(fine.at(texel)) * solid_angle, solid_angle};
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
    }
  }
}

const Convolution::Cell& Convolution::cell(int level, const CubeTexel& texel) const {
  return levels_[level][(((texel.face << level) + texel.y) << level) + texel.x];
}

Cubemap Convolution::convolve(int size, float alpha, float lobe_width) const {
  // A cell is fine enough when its edge is under this part of its distance from the tile, or of the lobe's width.
  constexpr float accuracy = 0.3F;
  constexpr float widest_cell = 0.13F;
  const int tiles_across = size / tile_size;
  const float tile_radius = 1.42F / static_cast<float>(tiles_across);
  std::array<Image, 6> faces;
  faces.fill(Image(size, size, 3, SampleType::F32));

  parallel_for(std::size_t{6} * tiles_across * tiles_across, [&](std::size_t index) {
    const CubeTexel place = texel_of(index, tiles_across);
    const vec3 middle = texel_direction(place.face, vec2(place.x, place.y) + 0.5F, tiles_across);
    std::vector<Emitter> emitters;
    const auto collect = [&](const auto& self, int level, const CubeTexel& texel) -> void {
      const Cell& here = cell(level, texel);
      const float edge = 2.0F / static_cast<float>(1 << level);
      if (glm::dot(here.middle, middle) < -(tile_radius + edge)) return;
      const float distance = glm::distance(here.middle, middle) - tile_radius;
      if (level == finest_level || edge <= std::min(accuracy * std::max(distance, lobe_width), widest_cell)) {
        emitters.push_back({alpha < 1 ? glm::normalize(here.source) : here.source, {here.light, here.solid_angle}});
        return;
      }
      for (int quarter = 0; quarter < 4; ++quarter) self(self, level + 1, child_of(texel, quarter));
    };
    for (int face = 0; face < 6; ++face) collect(collect, 0, {face, 0, 0});

    const auto position_of = [&](int i) {
      return ivec2(place.x, place.y) * tile_size + ivec2(i % tile_size, i / tile_size);
    };
    Tile tile;
    for (int i = 0; i < tile_texels; ++i) {
      const vec3 direction = texel_direction(place.face, vec2(position_of(i)) + 0.5F, size);
      std::tie(tile.x[i], tile.y[i], tile.z[i]) = std::tuple(direction.x, direction.y, direction.z);
    }
    gather(tile, emitters, alpha);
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
    ladder.push_back(convolve(std::max(finest_size >> level, glossy_smallest_size), alpha, 1.3F * alpha));
  }
  return ladder;
}

Cubemap Convolution::irradiance() const {
  // A sun's light ends in a crease, which needs finer texels than a smooth sky does.
  float total = 0;
  float brightest = 0;
  for (const Cell& each : levels_[4]) {
    total += luminance(each.light);
    brightest = std::max(brightest, luminance(each.light));
  }
  return convolve(brightest > 0.03F * total ? finest_size : glossy_smallest_size, 1, 1);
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
