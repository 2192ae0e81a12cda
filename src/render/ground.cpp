#include <algorithm>
#include <cmath>
#include <glm/common.hpp>
#include <glm/geometric.hpp>

#include "base/parallel.hpp"
#include "geometry/shapes.hpp"
#include "render/lighting.hpp"

namespace texrender {
namespace {

constexpr int cells = 160;
constexpr int directions = 96;

/// What stands over one cell of the floor, in cells.
struct Column {
  vec2 place;
  float bottom;
  float top;
};

/// For each cell, the cosine-weighted part of the sky that the columns hide.
std::vector<float> hidden_sky(const std::vector<Column>& columns) {
  std::vector<Bytes> shadows(directions);
  parallel_for(directions, [&](std::size_t index) {
    // Low light is left out: its shadows would run off the edge.
    const double sine = 0.88 * std::sqrt((static_cast<double>(index) + 0.5) / directions);
    const dvec3 heading = direction_of({static_cast<double>(index) * 137.50776, 0});
    const vec2 slope = dvec2(heading.x, heading.z) * sine / std::sqrt(1 - sine * sine);
    const float step = 0.8F / glm::length(slope);
    Bytes& shadow = shadows[index];
    shadow.resize(std::size_t{cells} * cells);
    for (const Column& column : columns) {
      const int steps = static_cast<int>(std::min((column.top - column.bottom) / step, 2.0F * cells)) + 1;
      for (int i = 0; i <= steps; ++i) {
        const vec2 cell = column.place + slope * std::min(column.bottom + static_cast<float>(i) * step, column.top);
        if (cell.x < 0 || cell.y < 0 || cell.x >= cells || cell.y >= cells) break;
        shadow[static_cast<int>(cell.y) * cells + static_cast<int>(cell.x)] = 1;
      }
    }
  });
  std::vector<float> hidden(std::size_t{cells} * cells);
  for (const Bytes& shadow : shadows) {
    for (std::size_t i = 0; i < hidden.size(); ++i) hidden[i] += static_cast<float>(shadow[i]) / directions;
  }
  return hidden;
}

double lowest_point(const Stage& stage) {
  double lowest = stage.bounds.high.y;
  for (const Instance& instance : stage.instances) {
    if (instance.world_bounds.low.y >= lowest) continue;
    const dmat4 matrix = instance.world_from_mesh();
    const dvec4 to_height(matrix[0].y, matrix[1].y, matrix[2].y, matrix[3].y - instance.reach());
    for (const vec3& position : instance.geometry->mesh->positions)
      lowest = std::min(lowest, glm::dot(to_height, dvec4(position, 1)));
  }
  return lowest;
}

/// Smoothed, and faded out towards the edge.
InlinePixels as_pixels(std::vector<float> hidden) {
  for (const int stride : {1, cells, 1, cells, 1, cells}) {
    const std::vector<float> before = hidden;
    for (int i = cells; i < cells * (cells - 1); ++i)
      hidden[i] = (before[i - stride] + before[i] + before[i + stride]) / 3;
  }
  InlinePixels pixels{cells, cells, Bytes(hidden.size())};
  for (int i = 0; i < cells * cells; ++i) {
    const float radius = glm::length((vec2(i % cells, i / cells) + 0.5F) / (cells / 2.0F) - 1.0F);
    pixels.data[i] =
        static_cast<std::uint8_t>(std::lround(255 * hidden[i] * (1 - glm::smoothstep(0.4F, 0.98F, radius))));
  }
  return pixels;
}

}  // namespace

Instance make_ground(const GroundShadow& ground, const Stage& stage, const RenderSpace& space,
                     const PaintDepth& paint_depth) {
  const Bounds& bounds = stage.bounds;
  const dvec3 size = bounds.high - bounds.low;
  const double half_width = std::max(0.5 * glm::length(dvec2(size.x, size.z)) + 0.9 * bounds.radius(), 1e-12);
  const double cell = 2 * half_width / cells;

  // The objects' highest and lowest surface over each cell, seen from above and from below. Both views have -Z up.
  const double clearance = size.y + cell;
  const auto heights_from = [&](double side) {
    return paint_depth({.position = bounds.center() + dvec3(0, side * clearance, 0),
                        .axes = look_along({0, -side, 0}),
                        .is_orthographic = true,
                        .half_extent = dvec2(half_width),
                        .size = ivec2(cells)});
  };
  const Image above = heights_from(1);
  const Image below = heights_from(-1);
  const double floor = ground.height ? *ground.height : lowest_point(stage);
  const auto height_of = [&](double side, float depth) {
    return static_cast<float>((bounds.center().y + side * (clearance - depth * space.unit) - floor) / cell);
  };
  std::vector<Column> columns;
  for (int y = 0; y < cells; ++y) {
    for (int x = 0; x < cells; ++x) {
      const vec4 top = above.row<vec4>(y)[x];
      const vec4 bottom = below.row<vec4>(y)[cells - 1 - x];
      if (top.a == 0 || bottom.a == 0 || height_of(1, top.r) < 0) continue;
      columns.push_back(
          {vec2(x, cells - 1 - y) + 0.5F, std::max(height_of(-1, bottom.r), 0.0F), height_of(1, top.r)});
    }
  }

  // Far wider than the contact shadow, to catch the shadows of low lights.
  constexpr float spread = 12;
  const Sampling sampling{
      .wrap = {Wrap::Clamp, Wrap::Clamp}, .min_filter = Filter::Linear, .format = PixelFormat::Luminance};
  const Texture hidden{.kind = ImageTexture{as_pixels(hidden_sky(columns)), sampling},
                       .mapping = {.scale = vec3(spread), .offset = vec3(0.5F - spread / 2)}};
  const Material material{.surface = GroundSurface{ground.vignette},
                          .color = constant_texture({{0, 0, 0, 0.9999F * ground.opacity}}),
                          .opacity = std::make_shared<const Texture>(hidden)};
  static const GeometryPtr square =
      std::make_shared<const Geometry>(make_geometry(std::make_shared<const Mesh>(square_mesh()), false));
  Instance instance{
      .geometry = square, .material = std::make_shared<const Material>(material), .object_bounds = square->bounds};
  const dvec3 middle(bounds.center().x, floor - 0.02 * cell, bounds.center().z);
  instance.world_from_object = transform_matrix(middle, {-90, 0, 0}, dvec3(2 * half_width * spread));
  instance.world_bounds = square->bounds.transformed(instance.world_from_object);
  return instance;
}

}  // namespace texrender
