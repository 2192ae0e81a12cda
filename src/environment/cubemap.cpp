#include "environment/cubemap.hpp"

#include <algorithm>
#include <cmath>
#include <glm/common.hpp>
#include <glm/geometric.hpp>

#include "base/parallel.hpp"
#include "environment/layouts.hpp"
#include "image/pixels.hpp"
#include "texels/resample.hpp"

namespace texrender {
namespace {

ivec2 level_origin(int size, int smallest, int level) {
  if (level == 0) return {0, 0};
  return {size + 2, size - (size >> (level - 1)) + (smallest + 3) * (level - 1)};
}

/// The column, and the row from the top.
ivec2 cell_of(Layout layout, int face) {
  const ivec2 cell(glsl::face_cell(static_cast<int>(layout), face));
  return {cell.x, layout_shape(layout).y - 1 - cell.y};
}

/// The texel across the edge from a face's texel (x, y), one of whose coordinates is -1 or `size`.
CubeTexel across_edge(int face, int x, int y, int size) {
  // Only just past the edge, so that the place along it stays the same.
  const vec2 position = glm::clamp(vec2(x, y) + 0.5F, -0.01F, static_cast<float>(size) + 0.01F);
  return texel_at(texel_direction(face, position, size), size);
}

vec4 border_color(const Cubemap& cube, int face, int x, int y) {
  const int size = cube.size();
  const int inner_x = std::clamp(x, 0, size - 1);
  const int inner_y = std::clamp(y, 0, size - 1);
  if (inner_x == x || inner_y == y) return cube.at(across_edge(face, x, y, size));
  // Three texels meet at a corner; their mean stands in for the fourth.
  return (cube.at({face, inner_x, inner_y}) + cube.at(across_edge(face, x, inner_y, size)) +
          cube.at(across_edge(face, inner_x, y, size))) /
         3.0F;
}

void pack_face(Image& atlas, ivec2 origin, const Cubemap& cube, int face) {
  const int size = cube.size();
  copy_as_rgba(*cube.faces[face], atlas, origin + 1);
  for (int y = -1; y <= size; ++y) {
    for (int x = -1; x <= size; x += y < 0 || y == size ? 1 : size + 1) {
      set_color(atlas, cube.srgb, origin.x + 1 + x, origin.y + 1 + y, border_color(cube, face, x, y));
    }
  }
}

std::shared_ptr<Image> blank_atlas(const CubeAtlas& atlas, SampleType type) {
  ivec2 layer(0);
  for (int level = 0; level < atlas.level_count; ++level) {
    const int size = level == 0 ? atlas.size : std::max(atlas.size >> level, atlas.smallest);
    layer = glm::max(layer, level_origin(atlas.size, atlas.smallest, level) + size + 2);
  }
  return std::make_shared<Image>(layer.x, 6 * layer.y, 4, type);
}

void fill_atlas(Image& atlas, const std::vector<Cubemap>& levels, int smallest) {
  parallel_for(6, [&](std::size_t index) {
    const int face = static_cast<int>(index);
    for (int level = 0; level < std::ssize(levels); ++level) {
      const ivec2 origin = level_origin(levels[0].size(), smallest, level) + ivec2(0, face * (atlas.height / 6));
      pack_face(atlas, origin, levels[level], face);
    }
  });
}

}  // namespace

vec3 texel_direction(int face, vec2 position, int size) {
  const vec2 down = position / static_cast<float>(size);
  return glm::normalize(glsl::face_direction(face, {down.x, 1 - down.y}));
}

CubeTexel texel_at(const vec3& direction, int size) {
  const int face = glsl::face_of(direction);
  const vec3 seen = glsl::to_face(face, direction);
  const vec2 position = (vec2(seen.x, -seen.y) / seen.z + 1.0F) * (static_cast<float>(size) / 2);
  return {face, std::clamp(static_cast<int>(position.x), 0, size - 1),
          std::clamp(static_cast<int>(position.y), 0, size - 1)};
}

float texel_solid_angle(int x, int y, int size) {
  const float edge = 2.0F / static_cast<float>(size);
  const vec3 point((vec2(x, y) + 0.5F) * edge - 1.0F, 1);
  const float distance = glm::length(point);
  return edge * edge / (distance * distance * distance);
}

vec4 Cubemap::at(const CubeTexel& texel) const {
  return color_at(*faces[texel.face], srgb, texel.x, texel.y);
}

Cubemap bake_cubemap(int size, const std::function<vec3(const CubeTexel&, const vec3&)>& color) {
  Cubemap cube;
  parallel_for(6, [&](std::size_t index) {
    const int face = static_cast<int>(index);
    Image image(size, size, 3, SampleType::F32);
    for (int y = 0; y < size; ++y) {
      for (int x = 0; x < size; ++x)
        image.row<vec3>(y)[x] = color({face, x, y}, texel_direction(face, vec2(x, y) + 0.5F, size));
    }
    cube.faces[face] = std::make_shared<const Image>(std::move(image));
  });
  return cube;
}

Image halved_face(const Image& face, bool srgb) {
  if (face.type != SampleType::F32 || face.width % 2 != 0) return halved(face, srgb);
  Image half(face.width / 2, face.height / 2, face.channels, SampleType::F32);
  parallel_for(half.height, [&](std::size_t row) {
    const int y = static_cast<int>(row);
    for (int x = 0; x < half.width; ++x) {
      vec4 sum(0);
      float total = 0;
      for (int quarter = 0; quarter < 4; ++quarter) {
        const ivec2 from(2 * x + quarter % 2, 2 * y + quarter / 2);
        const float solid_angle = texel_solid_angle(from.x, from.y, face.width);
        sum += color_at(face, srgb, from.x, from.y) * solid_angle;
        total += solid_angle;
      }
      set_color(half, srgb, x, y, sum / total);
    }
  });
  return half;
}

std::array<ImagePtr, 6> split_faces(const Image& image, Layout layout) {
  const int kind = static_cast<int>(layout);
  const ivec2 cells = layout_shape(layout);
  const ivec2 size(image.width, image.height);
  std::array<ImagePtr, 6> faces;
  for (int face = 0; face < 6; ++face) {
    const ivec2 cell = cell_of(layout, face);
    // A pixel that a border runs through belongs to neither side.
    const ivec2 begin = (cell * size + cells - 1) / cells;
    const ivec2 extent = (cell + 1) * size / cells - begin;
    const bool is_turned = glsl::is_turned_half_round(kind, face);
    faces[face] = std::make_shared<const Image>(
        reorient(cropped(image, begin.x, begin.y, extent.x, extent.y), {.flip_x = is_turned, .flip_y = is_turned}));
  }
  return faces;
}

Image join_faces(const std::array<ImagePtr, 6>& faces, Layout layout) {
  const int size = faces[0]->width;
  Image image(size * layout_shape(layout).x, size * layout_shape(layout).y, faces[0]->channels, faces[0]->type);
  for (int face = 0; face < 6; ++face) {
    const ivec2 corner = size * cell_of(layout, face);
    paste(*faces[face], corner.x, corner.y, image);
  }
  return image;
}

ImagePtr as_color_image(const ImagePtr& image, bool decode, bool force_floats) {
  const bool is_bytes = image->type == SampleType::U8 && !force_floats;
  if (image->channels >= 3 && (is_bytes || image->type == SampleType::F32)) return image;
  Image result(image->width, image->height, 3, is_bytes ? SampleType::U8 : SampleType::F32);
  parallel_ranges(image->height, 64, [&](int begin, int end) {
    std::vector<float> in(static_cast<std::size_t>(image->width) * image->channels);
    std::vector<float> out(static_cast<std::size_t>(image->width) * 3);
    for (int y = begin; y < end; ++y) {
      read_linear(*image, decode, 0, y, image->width, in.data());
      for (std::size_t i = 0; i < out.size(); ++i)
        out[i] = in[i / 3 * image->channels + (image->channels < 3 ? 0 : i % 3)];
      write_linear(result, decode, 0, y, image->width, out.data());
    }
  });
  return std::make_shared<const Image>(std::move(result));
}

CubeAtlas pack_atlas(const Cubemap& cube) {
  return pack_atlas({nullptr, cube.size()}, cube.faces[0]->type, cube.srgb, [cube] { return std::vector{cube}; });
}

CubeAtlas pack_atlas(CubeAtlas atlas, SampleType type, bool srgb,
                     const std::function<std::vector<Cubemap>()>& levels) {
  const std::shared_ptr<Image> image = blank_atlas(atlas, type);
  const auto fill = [image, levels, smallest = atlas.smallest] { fill_atlas(*image, levels(), smallest); };
  atlas.texels = std::make_shared<const Texels>(Texels{.levels = {image},
                                                       .layers = 6,
                                                       .srgb = srgb && type == SampleType::U8,
                                                       .uses_alpha = true,
                                                       .wait = in_background(fill)});
  return atlas;
}

}  // namespace texrender
