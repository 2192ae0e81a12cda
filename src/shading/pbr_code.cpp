#include "shading/pbr_code.hpp"

#include "environment/sheen.hpp"

namespace texrender {
namespace {

bool is_slab(const Surface& surface) {
  return surface.geometry.convexity >= Convexity::Box;
}

/// MaterialInputs' `volume`, and what is left of a ray after `share` of its path.
std::pair<Glsl, Glsl> volume_of(SurfaceCode& shared, const Surface& surface, const PbrSurface& pbr, float share) {
  CodeWriter& code = shared.code;
  code.include("materials/volume.glsl");
  if (is_constant(pbr.thickness, 0)) return {"vec2(0.0)", "vec3(1.0)"};
  const Glsl thickness = shared.textures.scalar(pbr.thickness);
  const Glsl numbers = code.number(vec3(pbr.ior, is_slab(surface) ? 1 : 0, share));
  const Glsl volume = code.let("vec2", "vec2(render_thickness({}, here), {}.y)", thickness, numbers);
  if (!pbr.attenuation_distance) return {volume, "vec3(1.0)"};
  const Glsl color = shared.textures.value(pbr.attenuation_color, color_slot);
  return {
      volume,
      fmt::format(
          "attenuation({0}.rgb, {1}.z * path_within({2}, {1}.x, here) * u_world_from_render.w / max({3}, 1e-20))",
          color, numbers, volume, shared.textures.scalar(pbr.attenuation_distance))};
}

void read_glass(SurfaceCode& shared, const Surface& surface, const PbrSurface& pbr) {
  shared.code.define(Macro::GLASS);
  shared.set_scalar(MEMBER(transmission), pbr.transmission);
  shared.set_number(MEMBER(ior), pbr.ior);
  if (!shared.is_for_hits()) {
    const auto [volume, attenuation] = volume_of(shared, surface, pbr, 1);
    shared.code.statement("material.volume = " + volume);
    shared.set(MEMBER(attenuation), attenuation);
  } else if (pbr.attenuation_distance) {
    shared.set_color(MEMBER(attenuation), pbr.attenuation_color);
    shared.set_scalar(MEMBER(attenuation_distance), pbr.attenuation_distance);
  }
  if (is_constant(pbr.dispersion, 0) || is_constant(pbr.thickness, 0)) return;
  shared.code.define(Macro::DISPERSION);
  shared.set_scalar(MEMBER(dispersion), pbr.dispersion);
}

void read_sheen(SurfaceCode& shared, const PbrSurface& pbr) {
  shared.code.define(Macro::SHEEN);
  if (!shared.is_for_hits()) shared.code.define(Macro::SHEEN_TABLE, shared.code.sampler({sheen_table()}));
  shared.code.include("bsdf/sheen.glsl");
  shared.set_color(MEMBER(sheen_color), pbr.sheen_color);
  shared.set_scalar(MEMBER(sheen_roughness), pbr.sheen_roughness);
}

void read_film(SurfaceCode& shared, const PbrSurface& pbr) {
  shared.code.define(Macro::IRIDESCENCE);
  shared.code.include("bsdf/thin_film.glsl");
  shared.set_scalar(MEMBER(iridescence), pbr.iridescence);
  shared.set_scalar(MEMBER(iridescence_ior), pbr.iridescence_ior);
  shared.set_scalar(MEMBER(iridescence_thickness), pbr.iridescence_thickness);
}

void read_grain(SurfaceCode& shared, const PbrSurface& pbr) {
  shared.code.define(Macro::ANISOTROPY);
  shared.code.include("geometry/tangent_frame.glsl");
  shared.set_scalar(MEMBER(anisotropy), pbr.anisotropy);
  const Glsl direction = pbr.anisotropy_direction
                             ? shared.textures.value(pbr.anisotropy_direction, data_slot) + ".rg - 0.5"
                             : "vec2(1.0, 0.0)";
  shared.set(MEMBER(grain), fmt::format("u_render_from_object * along_surface({}, radians({}), here)", direction,
                                        shared.textures.scalar(pbr.anisotropy_rotation)));
}

void read_coat(SurfaceCode& shared, const PbrSurface& pbr) {
  shared.code.define(Macro::CLEARCOAT);
  shared.set_scalar(MEMBER(clearcoat), pbr.clearcoat);
  shared.set_scalar(MEMBER(clearcoat_roughness), pbr.clearcoat_roughness);
  if (!pbr.clearcoat_normal && shared.is_for_hits()) return;
  const Glsl plain = "here.object_normal.p";
  shared.set(MEMBER(clearcoat_normal),
             fmt::format("visible_normal({}, here)",
                         pbr.clearcoat_normal ? shared.mapped_normal(plain, *pbr.clearcoat_normal) : plain));
}

}  // namespace

void read_layers(SurfaceCode& shared, const Surface& surface, const PbrSurface& pbr) {
  shared.code.define_if(pbr.is_specular_glossiness, Macro::SPECULAR_GLOSSINESS);
  if (glass_of(surface.material) != nullptr) read_glass(shared, surface, pbr);
  if (!is_constant(pbr.sheen_color, 0)) read_sheen(shared, pbr);
  if (!is_constant(pbr.iridescence, 0)) read_film(shared, pbr);
  if (!is_constant(pbr.anisotropy, 0)) read_grain(shared, pbr);
  if (!is_constant(pbr.clearcoat, 0)) read_coat(shared, pbr);
}

void write_glass_shadow(SurfaceCode& shared, const Surface& surface, const PbrSurface& pbr) {
  CodeWriter& code = shared.code;
  code.define(Macro::GLASS_SHADOW);
  code.function("float light_stopped(Point here)", [&] {
    // A volume's two walls share its colour between them.
    const bool is_volume = !is_constant(pbr.thickness, 0);
    const float share = is_volume && surface.geometry.convexity != Convexity::Flat ? 0.5F : 1;
    const Glsl attenuation = volume_of(shared, surface, pbr, share).second;
    const Glsl transmission = shared.textures.scalar(pbr.transmission);
    const Glsl metallic = shared.textures.scalar(pbr.metallic);
    const Glsl numbers = code.number(vec3(reflectance_of(pbr), is_volume && !is_slab(surface) ? 1 : 0, share));
    return fmt::format(
        "1.0 - clamp({0} * (1.0 - {1}), 0.0, 1.0) * part_passed({2}.x, {2}.y > 0.0, here) * "
        "luminance(attenuation(base_color(here).rgb, {2}.z) * {3})",
        transmission, metallic, numbers, attenuation);
  });
}

}  // namespace texrender
