#include <algorithm>
#include <cmath>
#include <glm/common.hpp>
#include <glm/geometric.hpp>

#include "base/parallel.hpp"
#include "geometry/shapes.hpp"
#include "plan/shadows/subject.hpp"
#include "render/memo.hpp"
#include "render/passes/object_draws.hpp"
#include "render/shadows/depth_map.hpp"

namespace texrender {
namespace {

constexpr int patch_cells = 160;
constexpr int directions = 96;

/// What stands over one cell of the floor, in cells.
struct Column {
  vec2 place;
  float bottom;
  float top;
  std::uint8_t opacity;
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
    shadow.resize(std::size_t{patch_cells} * patch_cells);
    for (const Column& column : columns) {
      const int steps = static_cast<int>(std::min((column.top - column.bottom) / step, 2.0F * patch_cells)) + 1;
      for (int i = 0; i <= steps; ++i) {
        const vec2 cell = column.place + slope * std::min(column.bottom + static_cast<float>(i) * step, column.top);
        if (cell.x < 0 || cell.y < 0 || cell.x >= patch_cells || cell.y >= patch_cells) break;
        std::uint8_t& hidden = shadow[static_cast<int>(cell.y) * patch_cells + static_cast<int>(cell.x)];
        hidden = std::max(hidden, column.opacity);
      }
    }
  });
  std::vector<float> hidden(std::size_t{patch_cells} * patch_cells);
  for (const Bytes& shadow : shadows) {
    for (std::size_t i = 0; i < hidden.size(); ++i) hidden[i] += static_cast<float>(shadow[i]) / (255 * directions);
  }
  return hidden;
}

/// Smoothed, and faded out towards the edge.
InlinePixels as_pixels(std::vector<float> hidden) {
  for (const int stride : {1, patch_cells, 1, patch_cells, 1, patch_cells}) {
    const std::vector<float> before = hidden;
    for (int i = patch_cells; i < patch_cells * (patch_cells - 1); ++i)
      hidden[i] = (before[i - stride] + before[i] + before[i + stride]) / 3;
  }
  InlinePixels pixels{patch_cells, patch_cells, Bytes(hidden.size())};
  for (int i = 0; i < patch_cells * patch_cells; ++i) {
    const float radius = glm::length((vec2(i % patch_cells, i / patch_cells) + 0.5F) / (patch_cells / 2.0F) - 1.0F);
    pixels.data[i] =
        static_cast<std::uint8_t>(std::lround(255 * hidden[i] * (1 - glm::smoothstep(0.4F, 0.98F, radius))));
  }
  return pixels;
}

/// The contact shadow of some objects, on a square of the floor.
struct Patch {
  dvec3 center;
  double half_width;
  InlinePixels hidden_sky;
};

/// The highest surface over each cell, in cells from `middle` towards the viewer, and how opaque all are together.
std::vector<vec2> tops_from(double side, const dvec3& middle, double half_width, const RenderContext& context,
                            const DrawList& list) {
  const ShadowMap map{{.position = middle,
                       .axes = look_along({0, -side, 0}),
                       .is_orthographic = true,
                       .half_extent = dvec2(half_width),
                       .size = ivec2(patch_cells),
                       .sees_behind = true}};
  const DepthMap depths = draw_depth_map(context, list, map, false);
  std::vector<vec2> tops;
  tops.reserve(depths.opaque.size());
  for (const float height : depths.opaque) tops.emplace_back(height, height > DepthMap::nothing ? 1 : 0);
  for (const DepthMap::Layer& layer : depths.layers) {
    vec2& top = tops[layer.texel];
    top = {std::max(top.x, layer.height), 1 - (1 - top.y) * (1 - layer.alpha)};
  }
  return tops;
}

Patch draw_patch(const DrawList& list, const Bounds& bounds, double floor, const RenderContext& context) {
  const dvec3 size = bounds.high - bounds.low;
  const double half_width = std::max(0.5 * glm::length(dvec2(size.x, size.z)) + 0.9 * bounds.radius(), 1e-12);
  // Both views have -Z up.
  const std::vector<vec2> above = tops_from(1, bounds.center(), half_width, context, list);
  const std::vector<vec2> below = tops_from(-1, bounds.center(), half_width, context, list);
  const auto middle = static_cast<float>((bounds.center().y - floor) * patch_cells / (2 * half_width));
  std::vector<Column> columns;
  for (int y = 0; y < patch_cells; ++y) {
    for (int x = 0; x < patch_cells; ++x) {
      const vec2 top = above[y * patch_cells + x];
      const vec2 bottom = below[y * patch_cells + patch_cells - 1 - x];
      if (top.y == 0 || bottom.y == 0 || middle + top.x < 0) continue;
      columns.push_back({vec2(x, y) + 0.5F, std::max(middle - bottom.x, 0.0F), middle + top.x,
                         static_cast<std::uint8_t>(std::lround(255 * top.y))});
    }
  }
  return {bounds.center(), half_width, as_pixels(hidden_sky(columns))};
}

Patch patch_under(const std::vector<const Instance*>& group, double floor, const PassInputs& inputs) {
  Bounds bounds;
  std::vector<std::size_t> casters;
  for (const Instance* instance : group) {
    bounds.add(instance->world_bounds);
    if (instance->is_triangles()) casters.push_back(instance - inputs.camera().stage.instances.data());
  }
  const DrawList list = CasterDraws(inputs).of(casters);
  const auto describe = [&](Fingerprint& fingerprint) {
    fingerprint.add("ground", bounds, floor);
    fingerprint.add_list(list);
  };
  return Memo::recall(
      inputs.context, describe, [&] { return draw_patch(list, bounds, floor, inputs.context); },
      [](const Patch& patch) { return patch.hidden_sky.data.size(); });
}

}  // namespace

Ground run_pass(const GroundPass& pass, const PassInputs& inputs) {
  const GroundShadow ground = pass.scene->ground_shadow.value_or(GroundShadow());
  const double floor = ground.height.value_or(inputs.camera().fit.ground_height);
  std::vector<Patch> patches;
  for (const auto& group : ground_patch_groups(inputs.camera()))
    patches.push_back(patch_under(group, floor, inputs));
  const dvec3 middle(patches[0].center.x, floor - 0.04 * patches[0].half_width / patch_cells, patches[0].center.z);
  const auto place_of = [&](const Patch& patch) {
    return dvec2(patch.center.x - middle.x, middle.z - patch.center.z);
  };

  // Far wider than the contact shadows, to catch the shadows of low lights.
  double half_width = 0;
  for (const Patch& patch : patches)
    half_width = std::max(half_width, glm::length(place_of(patch)) + 12 * patch.half_width);
  const Sampling sampling{
      .wrap = {Wrap::Clamp, Wrap::Clamp}, .min_filter = Filter::Linear, .format = PixelFormat::Luminance};
  ArithmeticTexture hidden{Operation::Add};
  for (const Patch& patch : patches) {
    const double scale = half_width / patch.half_width;
    const dvec2 offset = 0.5 - scale / 2 - place_of(patch) / (2 * patch.half_width);
    hidden.inputs.push_back(
        std::make_shared<const Texture>(Texture{.kind = ImageTexture{patch.hidden_sky, sampling},
                                                .mapping = {.scale = dvec3(scale), .offset = dvec3(offset, 0)}}));
  }
  const Material material{
      .surface = GroundSurface{std::make_shared<const Texture>(Texture{.kind = hidden}), ground.vignette},
      .color = constant_texture({{0, 0, 0, 0.9999F * ground.opacity}})};
  static const GeometryPtr square =
      std::make_shared<const Geometry>(make_geometry(std::make_shared<const Mesh>(square_mesh()), false));
  Instance instance{.geometry = square,
                    .material = std::make_shared<const Material>(material),
                    .object_bounds = square->bounds,
                    .is_built_in = true};
  instance.world_from_object = transform_matrix(middle, {-90, 0, 0}, dvec3(2 * half_width));
  instance.world_bounds = square->bounds.transformed(instance.world_from_object);
  Ground result{instance};
  for (const CameraRelativeScene* relative : {inputs.camera().own.get(), inputs.camera().steady.get()})
    result.relative.emplace(relative, ready_for_floats(instance, relative->view, relative->space));
  return result;
}

}  // namespace texrender
