#include "environment/convolution.hpp"
#include "shading/environment_code.hpp"
#include "shading/look_code.hpp"
#include "shading/texture_code.hpp"

namespace texrender {
namespace {

/// Writes the functions that shaders/surface.* and the material's own file call.
class SurfaceWriter {
public:
  SurfaceWriter(const Surface& surface, const Look& look, const Lighting& lighting, Resources& resources)
      : surface_(surface),
        material_(surface.material),
        look_(look),
        lighting_(lighting),
        resources_(resources),
        textures_(code_, resources, look.color_management) {
    textures_.use_environment(material_.environment);
  }

  Shader write() {
    write_geometry();
    write_relief();
    const bool reads_alpha = write_coverage();
    if (reads_alpha || !is_data(look_.pass)) {
      code_.function("vec4 base_color()", [&] { return textures_.value(material_.color, color_slot); });
    }
    if (is_data(look_.pass)) {
      constexpr std::array macros{"", "", "NORMAL_PASS", "UV_PASS", "DEPTH_PASS", "MASK_PASS"};
      code_.define(macros[static_cast<int>(look_.pass)]);
    } else if (look_.pass == Pass::Albedo) {
      write_development(code_, {.high_range = look_.high_range});
      write_model(UnlitSurface());
    } else {
      write_development(code_, look_);
      std::visit([&](const auto& model) { write_model(model); }, material_.surface);
    }
    return code_.finish();
  }

private:
  void define_if(bool condition, std::string_view name) {
    if (condition) code_.define(name);
  }

  void write_constant(std::string_view name, float value) {
    code_.function(fmt::format("float {}()", name), [&] { return code_.number(value); });
  }

  void write_scalar(std::string_view name, const TexturePtr& texture) {
    code_.function(fmt::format("float {}()", name), [&] { return textures_.scalar(texture); });
  }

  void write_color(std::string_view name, const TexturePtr& texture, std::optional<float> factor = {}) {
    code_.function(fmt::format("vec3 {}()", name), [&]() -> Glsl {
      if (is_constant(texture, 0)) return "vec3(0.0)";  // The compiler then drops all that it multiplies.
      const Glsl color = textures_.value(texture, color_slot) + ".rgb";
      return factor ? color + " * " + code_.number(*factor) : color;
    });
  }

  bool is_triangles() const { return surface_.geometry.drawn_from == Primitive::Triangles; }

  bool is_flat() const {
    const auto* phong = std::get_if<PhongSurface>(&material_.surface);
    return is_triangles() &&
           (surface_.geometry.mesh->normals.empty() || (phong != nullptr && phong->shading == Shading::Flat));
  }

  bool has_relief() const { return material_.bump || material_.normal || (material_.displacement && !is_flat()); }

  void write_geometry() {
    const Mesh& mesh = *surface_.geometry.mesh;
    const bool is_points = surface_.geometry.drawn_from == Primitive::Points;
    define_if(is_points, "POINTS");
    define_if(surface_.geometry.drawn_from == Primitive::Lines, "LINES");
    define_if(is_points && mesh.uvs.empty(), "SPRITE_UVS");
    define_if(is_points || !mesh.uvs.empty(), "HAS_UVS");
    define_if(!mesh.normals.empty(), "HAS_NORMALS");
    define_if(is_triangles() && !mesh.tangents.empty(), "HAS_TANGENTS");
    define_if(is_flat(), "FLAT");
    define_if(is_triangles() && material_.double_sided, "DOUBLE_SIDED");
    if (!material_.displacement) return;
    code_.define("DISPLACED");
    code_.in_vertex_stage([&] { write_height("displacement", *material_.displacement, Role::Displacement); });
  }

  void write_height(std::string_view name, const Relief& relief, Role role) {
    code_.function(fmt::format("float {}()", name), [&] {
      const Glsl height = textures_.scalar(relief.height, {.role = role});
      return fmt::format("{} * {}", height, code_.number(relief.strength));
    });
  }

  /// The vec3 of heights that the functions of shaders/relief.glsl take.
  Glsl heights_of(const Relief& relief) {
    const bool by_texels = relief.method == BumpMethod::Texel;
    const std::string name = code_.unique_name("height");
    code_.include("tangent_frame.glsl");
    code_.include("relief.glsl");
    write_height(name, relief, by_texels ? Role::TexelHeight : Role::Height);
    // A slope needs a filtered height, even where there is one sample to a pixel.
    const Glsl usual_width = code_.let("float", "filter_width");
    code_.statement("filter_width = 1.0");
    std::array<Glsl, 3> heights;
    for (int i = 0; i < 3; ++i) {
      code_.statement(by_texels ? fmt::format("nudge_by_texels(vec2({:d}, {:d}), handedness())", i == 1, i == 2)
                                : fmt::format("nudge = STENCIL[{}]", i));
      heights[i] = code_.let("float", "{}()", name);
    }
    code_.statement("filter_width = " + usual_width);
    return fmt::format("vec3({}, {}, {})", heights[0], heights[1], heights[2]);
  }

  Glsl mapped_normal(const Glsl& normal, const NormalMap& map) {
    code_.include("tangent_frame.glsl");
    const float green = map.flip_y ? -1 : 1;
    const Glsl encoded = textures_.value(map.map, {.role = Role::Normal, .green = green});
    return code_.let("vec3", "mapped_normal({}, {}.rgb, {})", normal, encoded,
                     code_.number(vec2(1, green) * map.strength));
  }

  void write_relief() {
    if (!has_relief() || look_.pass > Pass::Normal) return;
    code_.define("HAS_RELIEF");
    code_.function("vec3 relief_normal()", [&] {
      Glsl normal = "here.object_normal.p";
      if (material_.displacement && !is_flat()) {
        normal = code_.let("vec3", "displaced_normal({}, {})", normal, heights_of(*material_.displacement));
      }
      if (material_.normal) normal = mapped_normal(normal, *material_.normal);
      if (!material_.bump) return normal;
      return fmt::format("{}bumped_normal({}, {})", material_.bump->method == BumpMethod::Texel ? "texel_" : "",
                         normal, heights_of(*material_.bump));
    });
  }

  Coverage coverage() {
    if (material_.alpha_cutoff == 0.0F) return Coverage::Opaque;
    const auto* color = std::get_if<Color>(&material_.color->kind);
    const auto* opacity = material_.opacity->channel ? nullptr : std::get_if<Color>(&material_.opacity->kind);
    const bool is_see_through = opacity != nullptr && luminance(opacity->rgba) * opacity->rgba.a < 1;
    if (is_see_through || (color != nullptr && color->rgba.a < 1)) return Coverage::Translucent;
    const bool varies = opacity == nullptr || surface_.geometry.has_translucent_colors ||
                        textures_.may_have_alpha(*material_.color, color_slot);
    return varies ? Coverage::Mixed : Coverage::Opaque;
  }

  /// Returns whether the surface's alpha matters.
  bool write_coverage() {
    Shader& shader = code_.shader();
    const bool is_wireframe = material_.wireframe && is_triangles();
    define_if(is_wireframe, "WIREFRAME");
    define_if(surface_.round, "ROUND");
    if (is_wireframe) write_constant("wire_width", material_.wire_width);
    if (is_wireframe || surface_.round) shader.has_hard_edges = true;

    const Coverage covers = coverage();
    if (covers == Coverage::Opaque) return false;
    code_.function("float opacity()", [&] {
      return fmt::format("luminance({0}.rgb) * {0}.a", textures_.value(material_.opacity, data_slot));
    });
    if (material_.alpha_cutoff || is_data(look_.pass)) {
      code_.define("CUT_OUT");
      write_constant("alpha_cutoff", material_.alpha_cutoff.value_or(0.5F));
      shader.has_hard_edges = true;
    } else {
      code_.define("TRANSLUCENT");
      shader.coverage = covers;
    }
    return true;
  }

  void write_lights() {
    code_.shader().lighting = &lighting_;
    constexpr std::array macros{"SHADOWED_DIRECTIONAL_END", "DIRECTIONAL_END", "SHADOWED_POSITIONAL_END",
                                "LIGHT_COUNT"};
    for (std::size_t run = 0; run < macros.size(); ++run)
      code_.define(macros[run], std::to_string(lighting_.run_ends[run]));
    const auto unfiltered = [&](const TexelsPtr& texels) {
      return code_.sampler({.texels = texels, .mag_filter = Filter::Nearest, .min_filter = Filter::Nearest});
    };
    if (lighting_.table) code_.define("LIGHT_TABLE", unfiltered(lighting_.table));
    if (lighting_.shadow_maps) {
      code_.define("SHADOW_MAPS", unfiltered(lighting_.shadow_maps));
      code_.include("shadows.glsl");
    }
    code_.function("vec3 ambient_light()", [&] { return code_.number(lighting_.ambient); });
    code_.function("vec3 sky_light(vec3 normal)", [&]() -> Glsl {
      if (lighting_.environment == vec3(0)) return "vec3(0.0)";
      const Glsl sky = environment_color(code_, resources_.environment(nullptr),
                                         {.direction = "constant(normal)", .irradiance = true});
      return fmt::format("{} * {}", sky, code_.number(lighting_.environment));
    });
  }

  void write_reflection(bool is_rough, const vec3& factor = vec3(1)) {
    code_.include("environment.glsl");
    code_.function("vec3 reflection(Field ray, float roughness)", [&]() -> Glsl {
      if (factor == vec3(0)) return "vec3(0.0)";
      const Glsl color = environment_color(code_, resources_.environment(material_.environment),
                                           {.direction = "ray", .roughness = is_rough ? "roughness" : ""});
      return fmt::format("{} * {}", color, code_.number(factor));
    });
  }

  void write_phong_light(const PhongSurface& phong) {
    write_lights();
    write_constant("shininess", phong.shininess);
    const bool is_exact = phong.vectors == LightVectors::Exact;
    code_.function("vec3 half_vector(vec3 v)", [&]() -> Glsl {
      if (is_exact) return "unit(v)";
      return fmt::format("2.0 * cube_value({}, v) - 1.0",
                         atlas_arguments(code_, resources_.normalization_cubemap()->pyramid()));
    });
    code_.function("vec3 light_vector(vec3 v)", [&] { return is_exact ? "v" : "half_vector(v)"; });
    code_.include("phong_light.glsl");
  }

  void write_model(const PhongSurface& phong) {
    // Relief and shadows change within a triangle, which light at its corners cannot show.
    if (phong.shading == Shading::Vertex && !is_flat() && !has_relief() && !lighting_.shadow_maps) {
      code_.define("VERTEX_LIGHTING");
      code_.in_vertex_stage([&] { write_phong_light(phong); });
    } else {
      write_phong_light(phong);
    }
    write_color("emissive_color", material_.emissive, material_.emissive_intensity);
    write_color("specular_color", phong.specular);
    if (!is_constant(phong.reflectivity, 0)) {
      code_.define("REFLECTIVE");
      write_scalar("reflectivity", phong.reflectivity);
      write_reflection(false);
    }
    code_.include("material_phong.glsl");
  }

  void write_model(const UnlitSurface& /*unlit*/) { code_.include("material_unlit.glsl"); }

  void write_model(const MirrorSurface& mirror) {
    write_scalar("roughness", mirror.roughness);
    write_reflection(!is_constant(mirror.roughness, 0));
    code_.include("material_mirror.glsl");
  }

  void write_model(const PbrSurface& pbr) {
    write_lights();
    write_reflection(true, material_.environment ? vec3(1) : lighting_.environment);
    code_.define("REFLECTANCE_TABLE", code_.sampler({ggx_reflectance_table()}));
    write_color("emissive_color", material_.emissive, material_.emissive_intensity);
    write_color("specular_color", pbr.specular_color);
    write_scalar("specular_weight", pbr.specular);
    write_scalar("metallic", pbr.metallic);
    write_scalar("roughness", pbr.roughness);
    write_scalar("occlusion", pbr.occlusion);
    const float amplitude = (pbr.ior - 1) / (pbr.ior + 1);
    write_constant("dielectric_reflectance", amplitude * amplitude);
    if (!is_constant(pbr.clearcoat, 0)) {
      code_.define("CLEARCOAT");
      write_scalar("clearcoat", pbr.clearcoat);
      write_scalar("clearcoat_roughness", pbr.clearcoat_roughness);
      code_.function("Field clearcoat_normal()", [&] {
        const Glsl plain = "here.object_normal.p";
        return fmt::format("visible_normal({})",
                           pbr.clearcoat_normal ? mapped_normal(plain, *pbr.clearcoat_normal) : plain);
      });
    }
    code_.include("material_pbr.glsl");
  }

  void write_model(const GroundSurface& ground) {
    code_.define("GROUND");
    define_if(ground.vignette, "VIGNETTE");
    write_lights();
    code_.include("material_ground.glsl");
  }

  const Surface& surface_;
  const Material& material_;
  const Look& look_;
  const Lighting& lighting_;
  Resources& resources_;
  CodeWriter code_;
  TextureCompiler textures_;
};

}  // namespace

Shader surface_shader(const Surface& surface, const Look& look, const Lighting& lighting, Resources& resources) {
  return SurfaceWriter(surface, look, lighting, resources).write();
}

}  // namespace texrender
