#include "render/lighting.hpp"

#include <algorithm>
#include <cmath>
#include <glm/common.hpp>
#include <glm/geometric.hpp>

namespace texrender {
namespace {

/// 128 of the 256 uniform vectors that OpenGL 3.3 promises.
constexpr std::size_t most_lights_in_uniforms = 16;
constexpr int lights_per_table_row = 256;

using Rows = std::array<vec4, Lighting::rows_per_light>;

int run_of(const Light& light) {
  return (light.kind == LightKind::Directional ? 0 : 2) + (light.shadows ? 0 : 1);
}

dvec3 beam_of(const Light& light) {
  return glm::normalize(light.direction.value_or(light.target - light.position));
}

/// The first three rows; see shaders/lights.glsl.
Rows pack_light(const Light& light, const vec3& color, const RenderSpace& space) {
  Rows rows{};
  rows[0] = vec4(color, light.range ? std::min(std::pow(space.unit / *light.range, 2), 1e30) : 0);
  if (light.kind == LightKind::Directional) {
    rows[1] = vec4(glm::normalize(light.from), 0);
    return rows;
  }
  rows[1] = vec4(space.from_world(light.position),
                 light.falloff == Falloff::InverseSquare ? 1 / (space.unit * space.unit) : 0);
  rows[2] = {0, 0, 0, 1};
  if (light.kind == LightKind::Spot) {
    const double outer = std::cos(light.angle * pi / 180);
    const double inner = std::cos(light.angle * (1 - light.softness) * pi / 180);
    rows[2] = dvec4(beam_of(light), -outer) / std::max(inner - outer, 1e-5);
  }
  return rows;
}

/// The boxes that shadows can start from. A shadow needs two surfaces in a line, so one floor or wall, which cannot
/// shade itself, need not be covered where it is alone. That keeps the map's texels for the rest.
std::vector<Bounds> shadow_casters(const Stage& stage) {
  const Instance* floor = nullptr;
  for (const Instance& instance : stage.instances) {
    const dvec3 size = instance.geometry->bounds.high - instance.geometry->bounds.low;
    const bool is_simple = (instance.geometry->triangle_count() == 12 || size.x * size.y * size.z == 0) &&
                           !instance.material->displacement;
    if (is_simple && (floor == nullptr || instance.world_bounds.radius() > floor->world_bounds.radius()))
      floor = &instance;
  }
  std::vector<Bounds> boxes;
  for (const Instance& instance : stage.instances) {
    if (&instance != floor || stage.instances.size() == 1) boxes.push_back(instance.world_bounds);
  }
  return boxes;
}

/// The light's one view, or the frame of its cube of six. It is exactly wide enough for the casters.
View shadow_view(const Light& light, const std::vector<Bounds>& casters, const Bounds& scene, bool& is_cube) {
  Bounds all;
  for (const Bounds& box : casters) all.add(box);
  View view{.position = light.position, .is_orthographic = light.kind == LightKind::Directional};
  const dvec3 to_casters = all.center() - light.position;
  view.axes = look_along(view.is_orthographic          ? -light.from
                         : glm::length(to_casters) > 0 ? to_casters
                                                       : dvec3(0, 0, -1));
  if (view.is_orthographic) view.position = all.center() + view.axes[2] * (2.1 * scene.radius());

  double extent = 0;
  for (const Bounds& box : casters) {
    for (const dvec3& corner : box.corners()) {
      const dvec3 seen = (corner - view.position) * view.axes;
      const double depth = view.is_orthographic ? 1 : std::max(-seen.z, 1e-30);
      extent = std::max({extent, std::abs(seen.x) / depth, std::abs(seen.y) / depth});
    }
  }
  const double cone = light.kind == LightKind::Spot ? std::tan(light.angle * pi / 180) : HUGE_VAL;
  if (cone < extent) view.axes = look_along(beam_of(light));
  extent = std::min(extent, cone);
  is_cube = !view.is_orthographic && extent > 1.5;
  view.half_extent =
      dvec2(is_cube ? 1 : std::max(extent, 1e-6 * (view.is_orthographic ? scene.radius() : 1) + 1e-30));
  return view;
}

class ShadowMaps {
public:
  ShadowMaps(const std::vector<Light>& lights, const Stage& stage, const RenderSpace& space,
             const PaintDepth& paint_depth)
      : casters_(shadow_casters(stage)), bounds_(stage.bounds), space_(space), paint_depth_(paint_depth) {
    const auto count =
        std::count_if(lights.begin(), lights.end(), [](const Light& light) { return light.shadows; });
    // Many lights share a fixed budget of texels, which softens all their shadows.
    texels_at_softness_1_ =
        640 * std::min(1.0, std::sqrt(8.0 / static_cast<double>(std::max<std::ptrdiff_t>(count, 1))));
    for (const Light& light : lights) {
      if (light.shadows) size_ = std::max(size_, 2 * static_cast<int>(texels_across(light) / 2 + margin));
    }
  }

  /// Draws the light's maps, and fills in its last five rows.
  void add(const Light& light, Rows& rows) {
    bool is_cube = false;
    View view = shadow_view(light, casters_, bounds_, is_cube);
    view.half_extent *= size_ / texels_across(light);
    view.size = ivec2(size_);
    const double texels_per_unit = size_ / 2.0 / view.half_extent.x * (view.is_orthographic ? space_.unit : 1);
    rows[3] = vec4(maps_.height / size_, is_cube, size_, texels_per_unit);
    for (int axis = 0; axis < 3; ++axis) rows[4 + axis] = vec4(view.axes[axis], 0);
    rows[7] = vec4(space_.from_world(view.position), 0);
    for (int face = 0; face < (is_cube ? 6 : 1); ++face) {
      View through = view;
      if (is_cube) through.axes = face_view(view.position, view.axes, face, size_).axes;
      append(paint_depth_(through));
    }
  }

  TexelsPtr finish() {
    if (maps_.height == 0) return nullptr;
    const int layers = maps_.height / size_;
    return std::make_shared<const Texels>(
        Texels{.levels = {std::make_shared<const Image>(std::move(maps_))}, .layers = layers});
  }

private:
  static constexpr int margin =
      8;  ///< Room for the filter and the bias beyond the casters, or beyond a cube's face.

  double texels_across(const Light& light) const {
    return std::max(texels_at_softness_1_ / light.shadow_softness, 16.0);
  }

  void append(const Image& depths) {
    const int first_row = maps_.height;
    maps_.width = size_;
    maps_.height += size_;
    maps_.bytes.resize(maps_.row_bytes() * maps_.height);
    std::transform(depths.row<vec4>(0), depths.row<vec4>(size_), maps_.row<float>(first_row),
                   [](const vec4& pixel) { return pixel.a > 0 ? pixel.r : 1e30F; });
  }

  std::vector<Bounds> casters_;
  Bounds bounds_;
  const RenderSpace& space_;
  const PaintDepth& paint_depth_;
  double texels_at_softness_1_ = 0;
  int size_ = 0;
  Image maps_{0, 0, 1, SampleType::F32};
};

TexelsPtr table_of(const std::vector<vec4>& rows) {
  constexpr int width = lights_per_table_row * Lighting::rows_per_light;
  Image table(width, static_cast<int>(rows.size() / width) + 1, 4, SampleType::F32);
  std::copy(rows.begin(), rows.end(), table.row<vec4>(0));
  return std::make_shared<const Texels>(
      Texels{.levels = {std::make_shared<const Image>(std::move(table))}, .uses_alpha = true});
}

}  // namespace

std::vector<Light> lights_of(const Scene& scene, const Stage& stage, const dmat3& camera_axes, bool physical) {
  std::vector<Light> lights;
  if (scene.lights) {
    lights = *scene.lights;
  } else if (scene.environment || physical) {
    lights = {{.kind = LightKind::Environment}};
  } else {
    const auto lamp = [&](dvec2 azimuth_elevation, vec3 color, float intensity) {
      return Light{
          .color = {vec4(color, 1)}, .intensity = intensity, .from = camera_axes * direction_of(azimuth_elevation)};
    };
    lights = {{.kind = LightKind::Ambient, .intensity = 0.09F},
              lamp({-36, 36}, {1, 0.98F, 0.95F}, 0.88F),
              lamp({52, -6}, {0.92F, 0.95F, 1}, 0.22F),
              lamp({142, 28}, {1, 1, 1}, 0.5F)};
  }
  const bool is_darkness = scene.lights && scene.lights->empty();
  if (!is_darkness) lights.insert(lights.end(), stage.model_lights.begin(), stage.model_lights.end());
  return lights;
}

Lighting make_lighting(const std::vector<Light>& lights, const Stage& stage, const RenderSpace& space,
                       bool decode_colors, const PaintDepth& paint_depth) {
  const auto color_of = [&](const Light& light) {
    return vec3(shading_value(light.color, decode_colors)) * light.intensity;
  };
  const auto is_lamp = [](const Light& light) {
    return light.kind != LightKind::Ambient && light.kind != LightKind::Environment;
  };
  Lighting lighting;
  for (const Light& light : lights) {
    if (!is_lamp(light))
      (light.kind == LightKind::Ambient ? lighting.ambient : lighting.environment) += color_of(light);
  }
  ShadowMaps shadows(lights, stage, space, paint_depth);
  int count = 0;
  for (int run = 0; run < std::ssize(lighting.run_ends); ++run) {
    for (const Light& light : lights) {
      if (!is_lamp(light) || run_of(light) != run) continue;
      Rows rows = pack_light(light, color_of(light), space);
      if (light.shadows) shadows.add(light, rows);
      lighting.rows.insert(lighting.rows.end(), rows.begin(), rows.end());
      ++count;
    }
    lighting.run_ends[run] = count;
  }
  lighting.shadow_maps = shadows.finish();
  if (static_cast<std::size_t>(count) > most_lights_in_uniforms) lighting.table = table_of(lighting.rows);
  return lighting;
}

}  // namespace texrender
