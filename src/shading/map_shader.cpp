#include "shading/map_shader.hpp"

#include <cmath>

#include "shading/surface_code.hpp"

namespace texrender {
namespace {

Glsl map_value(MapKind kind, SurfaceCode& shared, const Material& material) {
  TextureCompiler& textures = shared.textures;
  CodeWriter& code = shared.code;
  const std::optional<Relief>& relief = main_relief(material);
  switch (kind) {
    case MapKind::Color: return textures.value(material.color, color_slot) + ".rgb";
    case MapKind::Normal:
      code.include("geometry/tangent_frame.glsl");
      return fmt::format("encoded_normal({}, here)", shared.with_relief("here.object_normal.p"));
    case MapKind::Height: return relief ? textures.scalar(relief->height, {.role = Role::Displacement}) : "0.0";
    case MapKind::Roughness: return textures.scalar(as_pbr(material).roughness);
    case MapKind::Metallic: return textures.scalar(as_pbr(material).metallic);
    case MapKind::Occlusion: return textures.scalar(as_pbr(material).occlusion);
    case MapKind::Emissive: {
      const Glsl color = textures.value(material.emissive, color_slot);
      return color + ".rgb * " + code.number(material.emissive_intensity);
    }
    case MapKind::Opacity: break;
  }
  const Glsl color = textures.value(material.color, color_slot);
  Glsl alpha =
      fmt::format("{0}.a * luminance({1}.rgb) * {1}.a", color, textures.value(material.opacity, data_slot));
  if (!material.alpha_cutoff) return alpha;
  code.shader().has_hard_edges = true;
  return fmt::format("step({}, {})", code.number(*material.alpha_cutoff), alpha);
}

}  // namespace

bool needs_map(MapKind kind, const Surface& surface, const ShaderOptions& options, TextureSource& source) {
  const Material& material = surface.material;
  switch (kind) {
    case MapKind::Color: return true;
    case MapKind::Normal: return material.normal || material.bump || material.parallax;
    case MapKind::Height: return main_relief(material).has_value();
    case MapKind::Roughness: return !is_constant(as_pbr(material).roughness, 0.5F);
    case MapKind::Metallic: return !is_constant(as_pbr(material).metallic, 0);
    case MapKind::Occlusion: return !is_constant(as_pbr(material).occlusion, 1);
    case MapKind::Emissive: return !is_constant(material.emissive, 0);
    case MapKind::Opacity: break;
  }
  return SurfaceCode(ShaderKind::Map, surface, options, source).coverage() != Coverage::Opaque;
}

Shader map_shader(MapKind kind, const Surface& surface, const ShaderOptions& options, TextureSource& source) {
  SurfaceCode shared(ShaderKind::Map, surface, options, source);
  shared.code.define(Macro::UNWRAPPED);
  shared.code.define(Macro::JITTERED);
  shared.code.function("vec4 map_value(Point here)", [&] {
    if (kind != MapKind::Color || plain_color_of(*surface.material.color) != nullptr)
      return "vec4(vec3(" + map_value(kind, shared, surface.material) + "), 1.0)";
    // Colour is weighted by alpha, since a transparent sample's colour means nothing.
    return fmt::format("vec4({0}.rgb * {0}.a, {0}.a)", shared.textures.value(surface.material.color, color_slot));
  });
  return shared.code.finish();
}

}  // namespace texrender
