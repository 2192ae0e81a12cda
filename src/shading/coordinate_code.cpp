#include <glm/common.hpp>
#include <glm/matrix.hpp>
#include <utility>

#include "shading/texture_code.hpp"

namespace texrender {

Glsl TextureCompiler::screen() {
  if (!options_.screen || surface_ == nullptr) return "here.screen";
  code_.include("geometry/screen.glsl");
  code_.shader().depends_on_place = true;
  if (const auto* layout = std::get_if<Layout>(&options_.screen->projection)) {
    return code_.let("Field", "layout_screen({}, here.position, {})", static_cast<int>(*layout),
                     code_.number(options_.screen->layout_frame));
  }
  const dmat4 rows = glm::transpose(options_.screen->screen_from_render);
  const Glsl matrix = code_.number(glm::transpose(dmat3(dvec3(rows[0]), dvec3(rows[1]), dvec3(rows[3]))));
  return code_.let("Field", "lens_screen(here.position, {}, {})", matrix,
                   code_.number(vec3(rows[0].w, rows[1].w, rows[3].w)));
}

Glsl TextureCompiler::shifted(const Glsl& field, const dvec3& offset) {
  return offset == dvec3(0) ? field : fmt::format("shifted({}, {})", field, code_.number(vec3(offset)));
}

TextureCompiler::Coordinates TextureCompiler::source_of(Coords coords) {
  code_.include("geometry/coords.glsl");
  const bool is_solid = coords == Coords::Object || coords == Coords::World;
  const bool is_along_the_picture = coords <= Coords::Xy || coords == Coords::Eye || coords == Coords::Screen;
  if (surface_ == nullptr && is_along_the_picture)
    return {.field = "here.screen", .is_solid = is_solid, .from_uv = true, .shows_one_copy = {true, true}};

  if (coords == Coords::World || coords == Coords::Eye) code_.shader().depends_on_place = true;
  const dvec3 origin = surface_ != nullptr ? surface_->object_origin : dvec3(0);
  switch (coords) {
    case Coords::SquareUv:
      if (surface_->is_built_in) return {.field = "here.second_uv", .from_uv = true};
      [[fallthrough]];
    case Coords::Uv: return {.field = "here.uv", .from_uv = true, .origin = {surface_->uv_origin, 0}};
    case Coords::SecondUv: return {"here.second_uv"};
    case Coords::Object: return {.field = "here.object", .is_solid = true, .origin = origin};
    case Coords::World:
      return {.field = "world_coords(here.position)", .is_solid = true, .origin = options_.world_origin};
    case Coords::Yz: return {.field = "projected(here.object, Y, Z)", .origin = {origin.y, origin.z, 0}};
    case Coords::Zx: return {.field = "projected(here.object, Z, X)", .origin = {origin.z, origin.x, 0}};
    case Coords::Cubical: {
      // Each pixel picks its axes, so there is no one origin. Whole periods of any usual scale are taken off.
      constexpr double period = 240;
      code_.shader().has_hard_edges = true;
      return {fmt::format("cubical_coords({}, here.object_normal.p)",
                          shifted("here.object", origin - period * glm::round(origin / period)))};
    }
    case Coords::Cylindrical: return {fmt::format("cylindrical_coords({})", shifted("here.object", origin))};
    case Coords::Spherical: return {fmt::format("spherical_coords({})", shifted("here.object", origin))};
    case Coords::Eye: return {"eye_coords(here.position)"};
    case Coords::Screen: return {screen()};
    default: return {.field = "projected(here.object, X, Y)", .origin = {origin.x, origin.y, 0}};
  }
}

TextureCompiler::Coordinates TextureCompiler::mapped(const Texture& texture, Coordinates coordinates) {
  const Mapping& mapping = texture.mapping;
  const dvec3 used(1, 1, coordinates.is_solid ? 1 : 0);
  const dvec3 scale = mapping.scale.value_or(dvec3(default_scale(texture)));
  Glsl& field = coordinates.field;
  const bool is_fitted = mapping.tile && !std::holds_alternative<NoiseTexture>(texture.kind);
  if (mapping.rotation || mapping.scale || mapping.offset || scale != dvec3(1) || is_fitted) {
    dmat3 matrix = rotation_matrix(mapping.rotation.value_or(vec3(0)));
    for (int column = 0; column < 3; ++column) matrix[column] *= scale[column] * used;
    Period& period = coordinates.period;
    period.steps = matrix * period.steps;
    if (is_fitted) matrix = fit_to_pattern(texture, period) * matrix;
    dvec3 offset = mapping.offset.value_or(dvec3(0)) * used;
    if (coordinates.origin != dvec3(0))
      coordinates.origin = matrix * coordinates.origin + std::exchange(offset, dvec3(0));
    if (is_fitted) {
      offset += std::exchange(coordinates.origin, dvec3(0));
      offset -= period.steps * glm::round(offset * period.duals());
    }
    // An image that is moved or turned is taken as a tiling, also at a moment when it happens to lie straight.
    for (int axis = 0; axis < 2; ++axis)
      coordinates.shows_one_copy[axis] &=
          !mapping.offset && !mapping.rotation && scale[axis] >= 0 && scale[axis] <= 1;
    const Glsl added = mapping.offset || is_fitted ? code_.number(vec3(offset)) : "vec3(0.0)";
    field = mapping.rotation || is_fitted
                ? fmt::format("transformed({}, {}, {})", field, code_.number(matrix), added)
                : fmt::format("scaled({}, {}, {})", field, code_.number(vec3(scale)), added);
  }
  if (mapping.warp) {
    const double frequency = mapping.warp->frequency;
    glm::dmat2x3 waves({0, frequency, 0}, {frequency, 0, 0});
    for (int i = 0; i < 2 && is_fitted; ++i) waves[i] = coordinates.period.fitted_wave(waves[i], 1);
    const Glsl first = code_.number(vec3(waves[0]));
    const Glsl second = code_.number(vec3(waves[1]));
    field = fmt::format("warped({}, mat2x3({}, {}), {})", field, first, second,
                        code_.number(vec4(mapping.warp->amplitude, glm::fract(coordinates.origin * waves))));
    coordinates.shows_one_copy = {};
  }
  field = code_.let("Field", "{}", field);
  return coordinates;
}

Glsl TextureCompiler::map_axes(const Coordinates& p) {
  code_.include("geometry/tangent_frame.glsl");
  return code_.let("mat2", "map_axes({}, {}(here))", p.field, p.from_uv ? "uv_per_pixel" : "surface_per_pixel");
}

}  // namespace texrender
