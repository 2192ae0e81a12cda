#include "shading/surface_code.hpp"

#include "shading/pbr_code.hpp"
#include "shading/view_code.hpp"

namespace texrender {

SurfaceCode::SurfaceCode(ShaderKind kind, const Surface& surface, const ShaderOptions& options,
                         TextureSource& source)
    : code(kind),
      textures(code, source, options),
      surface_(surface),
      material_(surface.material),
      options_(options) {
  textures.use_on(surface);
  const Mesh& mesh = *surface.geometry.mesh;
  const bool is_points = surface.geometry.drawn_from == Primitive::Points;
  code.define_if(is_points, Macro::POINTS);
  code.define_if(surface.geometry.drawn_from == Primitive::Lines, Macro::LINES);
  // Solid triangles then all share one program for their depth.
  if (kind == ShaderKind::Depth && is_triangles() && coverage() == Coverage::Opaque && !casts_glass_shadow())
    return;
  code.define_if(is_points && mesh.uvs.empty(), Macro::SPRITE_UVS);
  code.define_if(is_points || !mesh.uvs.empty(), Macro::HAS_UVS);
  code.define_if(!mesh.normals.empty(), Macro::HAS_NORMALS);
  code.define_if(is_triangles() && !mesh.tangents.empty(), Macro::HAS_TANGENTS);
  code.define_if(is_triangles() && !mesh.tangents.empty() && mesh.is_mikktspace && !is_flat(), Macro::MIKKTSPACE);
  code.define_if(is_flat(), Macro::FLAT);
  code.define_if(is_triangles() && material_.double_sided, Macro::DOUBLE_SIDED);
}

void SurfaceCode::set(const MaterialMember& member, const Glsl& value) {
  code.statement(fmt::format("material.{} = {}", member.name, value));
  for (std::size_t i = 0; is_for_hits() && i < member.floats; ++i) {
    const std::string_view field = member.name.ends_with("normal") ? ".p" : "";
    layout.varying.push_back(member.first_float + i);
    varying_floats.push_back(
        fmt::format("material.{}{}{}", member.name, field, member.floats > 1 ? fmt::format("[{}]", i) : ""));
  }
}

void SurfaceCode::set_number(const MaterialMember& member, float value) {
  is_for_hits() ? void(*constant(member) = value) : set(member, code.number(value));
}

void SurfaceCode::set_scalar(const MaterialMember& member, const TexturePtr& texture) {
  const Color* plain = plain_color_of(*texture);
  plain != nullptr ? set_number(member, luminance(plain->rgba)) : set(member, textures.scalar(texture));
}

bool SurfaceCode::keeps_constant(const MaterialMember& member, const TexturePtr& color, float factor) {
  const Color* plain = plain_color_of(*color);
  if (!is_for_hits() || plain == nullptr) return false;
  const vec4 value = shading_value(*plain, options_.color_management) * factor;
  std::copy_n(&value.r, 3, constant(member));
  return true;
}

void SurfaceCode::set_color(const MaterialMember& member, const TexturePtr& texture, std::optional<float> factor) {
  // Black is left as the member's constant default, so the compiler drops all that it multiplies.
  if (keeps_constant(member, texture, factor.value_or(1)) || is_constant(texture, 0)) return;
  const Glsl color = textures.value(texture, color_slot) + ".rgb";
  set(member, factor ? color + " * " + code.number(*factor) : color);
}

bool SurfaceCode::is_flat() const {
  return is_triangles() && is_flat_shaded(material_, *surface_.geometry.mesh);
}

void SurfaceCode::write_constant(std::string_view name, float value) {
  code.function(fmt::format("float {}()", name), [&] { return code.number(value); });
}

void SurfaceCode::write_base_color() {
  code.function("vec4 base_color(Point here)", [&] { return textures.value(material_.color, color_slot); });
}

void SurfaceCode::write_height(std::string_view name, const Relief& relief, Role role) {
  code.function(fmt::format("float {}(Point here)", name), [&] {
    const Glsl height = textures.scalar(relief.height, {.role = role});
    return fmt::format("{} * {}", height, code.number(relief.strength));
  });
}

Glsl SurfaceCode::heights_of(const Relief& relief) {
  const bool by_texels = relief.method == BumpMethod::Texel;
  const std::string name = code.unique_name("height");
  code.include("geometry/tangent_frame.glsl");
  code.include("geometry/relief.glsl");
  write_height(name, relief, by_texels ? Role::TexelHeight : Role::Height);
  // A slope needs a filtered height, even where there is one sample to a pixel.
  const Glsl near = code.let("Point", "here");
  code.statement(near + ".kernel.width = 1.0");
  std::array<Glsl, 3> heights;
  for (int i = 0; i < 3; ++i) {
    code.statement(by_texels ? fmt::format("nudge_by_texels({}, vec2({:d}, {:d}))", near, i == 1, i == 2)
                             : fmt::format("{}.kernel.nudge = STENCIL[{}]", near, i));
    heights[i] = code.let("float", "{}({})", name, near);
  }
  return fmt::format("vec3({}, {}, {})", heights[0], heights[1], heights[2]);
}

Glsl SurfaceCode::mapped_normal(const Glsl& normal, const NormalMap& map) {
  code.include("geometry/tangent_frame.glsl");
  const float green = map.flip_y ? -1 : 1;
  const Glsl encoded =
      textures.value(map.map, {.role = map.follows_coordinates ? Role::Normal : Role::Value, .green = green});
  return code.let("vec3", "mapped_normal({}, {}.rgb, {}, here)", normal, encoded,
                  code.number(vec2(1, green) * map.strength));
}

void SurfaceCode::write_parallax() {
  const Relief& relief = *material_.parallax;
  write_constant("relief_strength", relief.strength);
  code.function("float relief_depth(Point here)", [&] {
    return fmt::format("relief_strength() * clamp(1.0 - {}, 0.0, 1.0)",
                       textures.scalar(relief.height, {.role = Role::Displacement}));
  });
  code.define(Macro::PARALLAX);
  code.include("geometry/parallax.glsl");
  Shader& shader = code.shader();
  shader.has_hard_edges = shader.has_loops = shader.has_pattern_loops = shader.depends_on_place = true;
  layout.has_parallax = true;
}

Glsl SurfaceCode::with_relief(Glsl normal) {
  if (has_parallax() && material_.parallax->tilts_normals)
    normal = code.let("vec3", "bumped_normal({}, {}, here)", normal, heights_of(*material_.parallax));
  if (material_.normal) normal = mapped_normal(normal, *material_.normal);
  if (!material_.bump) return normal;
  return fmt::format("{}({}, {}, here)",
                     material_.bump->method == BumpMethod::Texel ? "texel_bumped_normal" : "bumped_normal", normal,
                     heights_of(*material_.bump));
}

Coverage SurfaceCode::coverage() {
  if (material_.alpha_cutoff == 0.0F) return Coverage::Opaque;
  const auto* color = std::get_if<Color>(&material_.color->kind);
  const auto* opacity = plain_color_of(*material_.opacity);
  const bool is_see_through = opacity != nullptr && luminance(opacity->rgba) * opacity->rgba.a < 1;
  if (is_see_through || (color != nullptr && color->rgba.a < 1)) return Coverage::Translucent;
  const bool varies = opacity == nullptr || surface_.geometry.has_translucent_colors ||
                      textures.may_have_alpha(*material_.color, color_slot);
  return varies ? Coverage::Mixed : Coverage::Opaque;
}

bool SurfaceCode::write_coverage() {
  Shader& shader = code.shader();
  const bool is_wireframe = material_.wireframe && is_triangles();
  code.define_if(is_wireframe, Macro::WIREFRAME);
  code.define_if(surface_.round, Macro::ROUND);
  if (is_wireframe) write_constant("wire_width", material_.wire_width);
  if (is_wireframe || surface_.round) shader.has_hard_edges = true;
  if (surface_.clip.depths != nullptr) write_glass_clip(code, surface_.clip);
  // A bake wants the slots without parallax's shift, and opaque depth needs no slot.
  const bool reads_slots =
      shader.text.kind != ShaderKind::Depth || coverage() != Coverage::Opaque || casts_glass_shadow();
  if (has_parallax() && reads_slots && !is_for_maps()) write_parallax();
  const bool has_alpha = write_alpha();
  if (!casts_glass_shadow()) return has_alpha;

  if (!has_alpha) write_base_color();
  const PbrSurface& glass = *glass_of(material_);
  write_glass_shadow(*this, surface_, glass);
  if (shader.coverage != Coverage::Translucent) shader.coverage = Coverage::Mixed;
  return true;
}

bool SurfaceCode::write_alpha() {
  Shader& shader = code.shader();
  const Coverage covers = coverage();
  if (covers == Coverage::Opaque) return false;
  write_base_color();
  code.function("float opacity(Point here)", [&] {
    return fmt::format("luminance({0}.rgb) * {0}.a", textures.value(material_.opacity, data_slot));
  });
  code.function("float surface_alpha(Point here)", [] { return "base_color(here).a * opacity(here)"; });
  if (material_.alpha_cutoff || is_data(options_.pass)) {
    code.define(material_.alpha_cutoff ? Macro::CUT_OUT : Macro::OPACITY_THRESHOLD);
    write_constant("alpha_cutoff", material_.alpha_cutoff.value_or(options_.opacity_threshold));
    shader.has_hard_edges = true;
  } else {
    code.define(Macro::TRANSLUCENT);
    shader.coverage = covers;
  }
  return true;
}

Shader depth_shader(const Surface& surface, const ShaderOptions& options, TextureSource& source) {
  SurfaceCode shared(ShaderKind::Depth, surface, options, source);
  shared.write_coverage();
  return shared.code.finish();
}

Shader heights_shader(const Surface& surface, const ShaderOptions& options, TextureSource& source) {
  SurfaceCode shared(ShaderKind::Heights, surface, options, source);
  if (const auto& relief = surface.material.displacement)
    shared.code.in_vertex_stage([&] { shared.write_height("displacement", *relief, Role::Displacement); });
  return shared.code.finish();
}

}  // namespace texrender
