#include "environment/convolution.hpp"
#include "shading/environment_code.hpp"
#include "shading/material_code.hpp"
#include "shading/tone_map_code.hpp"
#include "shading/view_code.hpp"

namespace texrender {
namespace {

/// Writes what the `shade` of the material's type calls.
class SurfaceWriter {
public:
  SurfaceWriter(const Surface& surface, const ShaderOptions& options, const LightingPtr& lighting,
                TextureSource& source)
      : surface_(surface),
        material_(surface.material),
        options_(options),
        lighting_(lighting),
        source_(source),
        shared_(ShaderKind::Surface, surface, options, source) {}

  Shader write() {
    const bool is_colored = !is_data(options_.pass);
    // Without light, only glass and the ground's shadow still need their materials. The ground is black anyway.
    const bool is_ground = std::holds_alternative<GroundSurface>(material_.surface);
    const bool is_black = options_.is_lightless && !is_ground && glass_of(material_) == nullptr;
    const bool is_shaded = options_.pass == Pass::Color && !is_black;
    if (!shared_.write_coverage() && is_colored) shared_.write_base_color();
    write_material_inputs(
        shared_, surface_,
        {.normal = !is_black && options_.pass <= Pass::Normal, .color = is_colored, .all = is_shaded});

    code_.define_if(options_.is_lightless && !is_ground, Macro::LIGHTLESS);
    write_tone_mapping(code_,
                       options_.pass == Pass::Albedo ? ShaderOptions{.high_range = options_.high_range} : options_);
    if (is_shaded) {
      std::visit([&](const auto& model) { write_lighting(model); }, material_.surface);
    } else if (is_colored) {
      write_lighting(UnlitSurface());
    } else if (options_.pass == Pass::Mip || options_.pass == Pass::TexelDensity) {
      write_image_reading();
    } else {
      const std::map<Pass, Macro> macros{{Pass::Normal, Macro::NORMAL_PASS},
                                         {Pass::Uv, Macro::UV_PASS},
                                         {Pass::Depth, Macro::DEPTH_PASS},
                                         {Pass::Mask, Macro::MASK_PASS}};
      code_.define(macros.at(options_.pass));
      code_.define_if(options_.normal_space == NormalSpace::Camera, Macro::CAMERA_NORMALS);
      code_.function("vec3 uv_origin()", [&] { return code_.number(vec3(surface_.uv_origin, 0)); });
    }
    return code_.finish();
  }

private:
  void write_image_reading() {
    code_.define(Macro::READING_PASS);
    code_.function("vec3 reading(Point here)", [&] {
      const Glsl found = textures_.value(material_.color, {.is_color = true, .role = Role::Reading});
      const bool is_mip = options_.pass == Pass::Mip;
      if (options_.high_range) return fmt::format("{}.{}", found, is_mip ? "xxx" : "yyy");
      code_.include("common/color_scale.glsl");
      const Glsl value = is_mip ? found + ".x" : "log2(max(" + found + ".y / 32.0, 1.0))";
      return fmt::format("mix(vec3(0.5), color_scale({}), {}.z)", value, found);
    });
  }

  void write_lights(const Lighting& lighting) {
    code_.shader().is_indoors = lighting.is_indoors;
    constexpr std::array macros{Macro::SHADOWED_DIRECTIONAL_END, Macro::DIRECTIONAL_END,
                                Macro::SHADOWED_POSITIONAL_END, Macro::LIGHT_COUNT};
    for (std::size_t run = 0; run < macros.size(); ++run)
      code_.define(macros[run], std::to_string(lighting.run_ends[run]));
    const auto define_texture = [&](Macro name, const TexelsPtr& texels) {
      if (texels)
        code_.define(
            name, code_.sampler({.texels = texels, .mag_filter = Filter::Nearest, .min_filter = Filter::Nearest}));
    };
    // The count of shadow maps changes from frame to frame, and the program should not.
    const std::size_t room = lighting.has_shadows() ? Lighting::most_uniform_rows : 0;
    code_.define(Macro::FIRST_LIGHT_ROW, std::to_string(lighting.table ? 0 : code_.rows(lighting.rows, room)));
    define_texture(Macro::LIGHT_TABLE, lighting.table);
    define_texture(Macro::FITTED_SHADOWS, lighting.fitted_shadows);
    define_texture(Macro::CASCADES, lighting.cascades);
    code_.define_if(lighting.has_translucent_shadows, Macro::SHADOW_LAYERS);
    code_.define_if(lighting.is_indoors, Macro::INDOORS);
    if (lighting.is_indoors && lighting.cascades) code_.include("lights/shadow_indoors.glsl");
    if (lighting.fitted_shadows || lighting.cascades) code_.include("lights/shadows.glsl");
    code_.function("vec3 ambient_light()", [&] { return code_.number(lighting.ambient); });
    code_.function("vec3 sky_light(vec3 normal)", [&]() -> Glsl {
      if (lighting.environment == vec3(0)) return "vec3(0.0)";
      const Glsl sky =
          environment_color(code_, source_.environment(nullptr),
                            {.direction = "constant(normal)", .filter_width = "0.0", .irradiance = true});
      return fmt::format("{} * {}", sky, code_.number(lighting.environment));
    });
  }

  void write_reflection(bool is_rough, const vec3& factor = vec3(1)) {
    code_.include("environment/rays.glsl");
    code_.function("vec3 reflection(Field ray, float roughness, Kernel kernel)", [&]() -> Glsl {
      if (factor == vec3(0)) return "vec3(0.0)";
      const Glsl color = environment_color(
          code_, source_.environment(material_.environment),
          {.direction = "ray", .filter_width = "kernel.width", .roughness = is_rough ? "roughness" : ""});
      return fmt::format("{} * {}", color, code_.number(factor));
    });
    code_.function("vec3 with_mirror_image(vec3 sky, Field ray, float roughness, Point here)",
                   [&] { return textures_.with_mirror_image(material_.environment, "sky", "ray", "roughness"); });
  }

  void write_phong_light(const PhongSurface& phong) {
    write_lights(*lighting_);
    const bool is_exact = phong.vectors == LightVectors::Exact;
    code_.function("vec3 half_vector(vec3 v)", [&]() -> Glsl {
      if (is_exact) return "unit(v)";
      return fmt::format("2.0 * cube_value({}, v) - 1.0",
                         atlas_arguments(code_, source_.normalization_cubemap()->pyramid()));
    });
    code_.function("vec3 light_vector(vec3 v)", [&] { return is_exact ? "v" : "half_vector(v)"; });
    code_.include("lights/phong_light.glsl");
  }

  void write_lighting(const PhongSurface& phong) {
    // Relief and shadows change within a triangle, which light at its corners cannot show.
    if (phong.shading == Shading::Vertex && !shared_.is_flat() && !shared_.has_relief() &&
        !lighting_->has_shadows()) {
      code_.define(Macro::VERTEX_LIGHTING);
      code_.in_vertex_stage([&] {
        write_phong_light(phong);
        shared_.write_constant("vertex_shininess", phong.shininess);
      });
    } else {
      write_phong_light(phong);
    }
    if (is_reflective(material_)) {
      code_.define(Macro::REFLECTIVE);
      write_reflection(false);
    }
    code_.include("materials/phong.glsl");
  }

  void write_lighting(const UnlitSurface& /*unlit*/) { code_.include("materials/unlit.glsl"); }

  void write_lighting(const MirrorSurface& mirror) {
    write_reflection(!is_constant(mirror.roughness, 0));
    code_.include("materials/mirror.glsl");
  }

  void write_lighting(const PbrSurface& /*pbr*/) {
    // Where glass only tints the background, it compiles more quickly without the lamps and the sky.
    const Lighting dark{.is_indoors = lighting_->is_indoors};
    const Lighting& lighting = options_.is_lightless ? dark : *lighting_;
    write_lights(lighting);
    write_reflection(true, material_.environment ? vec3(1) : lighting.environment);
    code_.define(Macro::REFLECTANCE_TABLE, code_.sampler({ggx_reflectance_table()}));
    code_.include("materials/pbr.glsl");
    if (glass_of(material_) == nullptr) return;
    code_.shader().is_glass = true;
    if (surface_.behind != nullptr) {
      write_behind_glass(code_, *surface_.behind, source_);
    } else {
      code_.shader().coverage = Coverage::Translucent;
    }
    code_.define_if(options_.is_behind_glass, Macro::KEEPS_PAPER);
    code_.include("materials/glass.glsl");
  }

  void write_lighting(const GroundSurface& ground) {
    if (ground.vignette && !options_.is_reflection) {
      code_.define(Macro::VIGNETTE);
      code_.function("vec2 picture_place(Point here)", [&] { return textures_.screen() + ".p.xy"; });
    }
    write_lights(*lighting_);
    code_.include("materials/ground.glsl");
  }

  const Surface& surface_;
  const Material& material_;
  const ShaderOptions& options_;
  const LightingPtr& lighting_;
  TextureSource& source_;
  SurfaceCode shared_;
  CodeWriter& code_ = shared_.code;
  TextureCompiler& textures_ = shared_.textures;
};

}  // namespace

Shader surface_shader(const Surface& surface, const ShaderOptions& options, const LightingPtr& lighting,
                      TextureSource& source) {
  return SurfaceWriter(surface, options, lighting, source).write();
}

}  // namespace texrender
