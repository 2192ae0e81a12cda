#include "shading/environment_code.hpp"
#include "shading/texture_code.hpp"
#include "shading/tone_map_code.hpp"

namespace texrender {
namespace {

void write_layout(CodeWriter& code, const LayoutView& view, const ShaderOptions& options) {
  code.define(Macro::LAYOUT, std::to_string(static_cast<int>(view.layout)));
  code.function("float fisheye_fov()",
                [&] { return code.number(view.fov_degrees * static_cast<float>(pi / 180)); });
  code.include("environment/layout_camera.glsl");
  const vec4 outside = shading_value(view.outside, options.color_management && !is_data(options.pass));
  code.function("vec4 outside_color()", [&] { return code.number(vec4(vec3(outside) * outside.a, outside.a)); });
  code.function("vec4 objects_seen(Field ray)", [&]() -> Glsl {
    if (!view.objects) return "vec4(0.0)";
    const Glsl atlas =
        atlas_arguments(code, *view.objects, is_data(options.pass) ? Filter::Nearest : Filter::Linear);
    return fmt::format("cube_color({}, transformed(ray, u_eye_from_render, vec3(0.0)), 0.0, 0.0)", atlas);
  });
}

}  // namespace

Shader backdrop_shader(const Backdrop& backdrop, const ShaderOptions& options, TextureSource& source) {
  CodeWriter code(ShaderKind::Backdrop);
  TextureCompiler textures(code, source, options);
  textures.use_on_backdrop(backdrop.widest_pixel_angle);
  code.function("vec4 base_color(Point here)", [&] {
    if (backdrop.is_on_layout) {
      code.statement("here.position = here.view_ray");
      code.statement("here.uv = here.second_uv = here.object = here.screen = " + textures.screen());
      code.statement("here.position = here.screen");
    }
    return textures.value(backdrop.texture, color_slot);
  });

  // An environment is light in the scene; any other background is just a picture.
  const auto* lookup = std::get_if<EnvironmentTexture>(&backdrop.texture->kind);
  write_tone_mapping(code, lookup != nullptr ? options : ShaderOptions{.high_range = options.high_range});
  if (backdrop.layout) write_layout(code, *backdrop.layout, options);
  // Mip levels alone would let a sun's energy depend on where in a pixel it falls.
  if (lookup != nullptr && backdrop.layout && options.high_range &&
      backdrop.widest_pixel_angle > minified_from * source.environment(lookup->map).map->texel_angle()) {
    code.shader().has_hard_edges = true;
    code.define(Macro::EVEN_MIP_LEVEL);
  }

  const bool has_outside =
      backdrop.layout && backdrop.layout->outside.rgba.a < 1 && has_gaps(backdrop.layout->layout);
  if (has_outside || textures.may_have_alpha(*backdrop.texture, color_slot))
    code.shader().coverage = Coverage::Mixed;
  return code.finish();
}

Shader buffer_shader(const TexturePtr& pass, const Buffers& buffers, const Clock& clock, bool color_management,
                     TextureSource& source) {
  const ShaderOptions options{.color_management = color_management};
  CodeWriter code(ShaderKind::Backdrop);
  TextureCompiler textures(code, source, options);
  textures.use_on_buffer(buffers, clock);
  code.define(Macro::BUFFER_PASS);
  code.function("vec4 base_color(Point here)", [&] { return textures.value(pass, {.role = Role::Buffer}); });
  return code.finish();
}

}  // namespace texrender
