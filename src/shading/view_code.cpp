#include "shading/view_code.hpp"

#include <glm/matrix.hpp>

#include "shading/environment_code.hpp"

namespace texrender {
namespace {

Glsl lens_of(CodeWriter& code, const ViewTexture& texture) {
  const ProjectiveCamera& view = texture.rig.view;
  const PixelBox& window = texture.rig.window;
  const dvec2 size = view.size;
  const double divisor = view.is_orthographic ? 1 : texture.space.unit;
  const dmat4 rows = glm::transpose(view.picture_from_world() * texture.space.to_world() / divisor);
  const dvec4 x = rows[0] / size.x;
  const dvec4 y = rows[1] / size.y;
  // The texture's first row is the top one.
  const dvec2 scale = size / dvec2(window.size()) * dvec2(1, -1);
  const dvec2 offset = dvec2(size.x / 2 - window.low.x, window.high.y - size.y / 2) / dvec2(window.size());
  const Glsl matrix = code.number(glm::transpose(dmat3(dvec3(x), dvec3(y), dvec3(rows[3]))));
  const Glsl rest =
      code.number(vec4(x.w, y.w, rows[3].w, size.y / (2 * view.half_extent.y) * texture.space.unit / divisor));
  return fmt::format("Lens({0}, {1}.xyz, {2}, {1}.w)", matrix, rest, code.number(vec4(scale, offset)));
}

Glsl offset_from_eye(CodeWriter& code, const ViewTexture& texture) {
  return fmt::format("(point - {})", code.number(vec3(texture.space.from_world(texture.rig.view.position))));
}

/// The depth of the GLSL variable `point`, as the depth pass measures it.
Glsl depth_in(CodeWriter& code, const ViewTexture& texture) {
  const Glsl offset = offset_from_eye(code, texture);
  if (texture.rig.is_all_around) return "length" + offset;
  return fmt::format("dot({}, {})", offset, code.number(vec3(-texture.rig.view.axes[2])));
}

/// Writes `vec4 name(vec3 point, float width)`. With no texture, it gives opaque black.
void write_lookup(CodeWriter& code, std::string_view name, const ViewTexture* texture,
                  Filter filter = Filter::Linear) {
  code.include("environment/view_texture.glsl");
  code.function(fmt::format("vec4 {}(vec3 point, float width)", name), [&]() -> Glsl {
    if (texture == nullptr) return "vec4(0.0, 0.0, 0.0, 1.0)";
    if (texture->rig.is_all_around) {
      const Glsl atlas = atlas_arguments(code, texture->faces, filter);
      const Glsl offset = offset_from_eye(code, *texture);
      return fmt::format("surround_color({}, {} * {}, width)", atlas, offset, code.number(texture->rig.view.axes));
    }
    const bool has_levels = texture->window->levels.size() > 1;
    const Glsl image = code.sampler({.texels = texture->window,
                                     .mag_filter = filter,
                                     .min_filter = has_levels ? Filter::LinearMipmapLinear : filter});
    return fmt::format("lens_color({}, {}, point, width)", image, lens_of(code, *texture));
  });
}

}  // namespace

void write_glass_clip(CodeWriter& code, const GlassClip& clip) {
  code.define(Macro::GLASS_CLIP);
  write_lookup(code, "glass_depths", clip.depths, Filter::Nearest);
  code.function("bool is_clipped(Point here)", [&] {
    code.statement("vec3 point = stepped(here.position, here.kernel.to_center)");
    const Glsl limit = code.let("float", "dot(glass_depths(point, 0.0).rg, {})",
                                code.number(clip.is_strict ? vec2(0, 1) : vec2(1, 0)));
    code.statement("point = here.sampled");
    return fmt::format("{0} > 0.0 && {1} < {0}", limit, depth_in(code, *clip.depths));
  });
}

void write_behind_glass(CodeWriter& code, const BehindGlass& behind, TextureSource& source) {
  code.define(Macro::REFRACTS);
  write_lookup(code, "light_behind", behind.light ? &*behind.light : nullptr);
  write_lookup(code, "backdrop_behind", behind.backdrop ? &*behind.backdrop : nullptr);
  const ViewTexture& either = behind.light ? *behind.light : *behind.backdrop;
  const ProjectiveCamera& view = either.rig.view;
  // The height of a picture of 45 degrees, so that a blur does not change as the camera zooms.
  code.function("float behind_span(vec3 point)", [&] {
    if (view.is_orthographic) return code.number(static_cast<float>(2 * view.half_extent.y / either.space.unit));
    return "0.83 * length" + offset_from_eye(code, either);
  });
  const bool can_be_left = behind.has_environment_beyond && !either.rig.is_all_around;
  if (behind.has_paper) code.define(Macro::HAS_PAPER);
  if (can_be_left) {
    code.define(Macro::ENVIRONMENT_BEYOND);
    code.function("float beyond_picture(vec3 point)",
                  [&] { return fmt::format("beyond_lens({}, point)", lens_of(code, either)); });
  }
  if (!can_be_left && !behind.has_paper) return;
  code.function("vec3 environment_behind(Field ray)", [&] {
    return environment_color(code, source.environment(nullptr), {.direction = "ray", .filter_width = "0.0"});
  });
}

void write_mirror_image(CodeWriter& code, const MirrorImage& image) {
  write_lookup(code, "mirror_color", &image.color);
  if (image.heights) {
    code.define(Macro::MIRROR_HEIGHTS);
    write_lookup(code, "mirror_heights", &*image.heights);
    code.function("vec3 mirror_normal()",
                  [&] { return code.number(vec3(image.color.rig.clip.value_or(HalfSpace(0)))); });
  }
  code.include("environment/planar.glsl");
}

}  // namespace texrender
