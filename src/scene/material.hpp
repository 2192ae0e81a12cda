#pragma once

#include "scene/texture.hpp"

namespace texrender {

enum class Shading { Pixel, Vertex, Flat };
enum class LightVectors { Exact, Cubemap };

struct PhongSurface {
  TexturePtr specular = constant_texture(grey(0));
  TexturePtr reflectivity = constant_texture(grey(0));
  float shininess = 32;
  Shading shading = Shading::Pixel;
  LightVectors vectors = LightVectors::Exact;
};

struct UnlitSurface {};

struct MirrorSurface {
  TexturePtr roughness = constant_texture(grey(0));
};

enum class BumpMethod { Gradient, Texel };

struct Relief {
  TexturePtr height;
  float strength = 0.02F;
  BumpMethod method = BumpMethod::Gradient;
  bool tilts_normals = true;  ///< For parallax. If not, a normal map holds its slopes already.
};

struct NormalMap {
  TexturePtr map;
  float strength = 1;
  bool flip_y = false;
  bool follows_coordinates = true;  ///< If not, its axes are the mesh's own tangents.
};

/// glTF's metallic-roughness model, with its KHR_materials extensions.
struct PbrSurface {
  TexturePtr metallic = constant_texture(grey(0));
  TexturePtr roughness = constant_texture(grey(0.5F));
  TexturePtr occlusion = constant_texture(grey(1));
  bool traces_occlusion = true;  ///< glTF's map stands for shade that a tracer finds itself.
  float ior = 1.5F;
  TexturePtr specular = constant_texture(grey(1));
  TexturePtr specular_color = constant_texture(grey(1));
  TexturePtr clearcoat = constant_texture(grey(0));
  TexturePtr clearcoat_roughness = constant_texture(grey(0));
  std::optional<NormalMap> clearcoat_normal;
  TexturePtr transmission = constant_texture(grey(0));
  TexturePtr thickness = constant_texture(grey(0));  ///< In the mesh's units.
  TexturePtr attenuation_color = constant_texture(grey(1));
  TexturePtr attenuation_distance;  ///< In world units. None: nothing is absorbed.
  TexturePtr dispersion = constant_texture(grey(0));
  /// Whether thin glass shows its own back faces. glTF's colours are chosen in viewers that do not.
  bool shows_far_wall = true;
  TexturePtr sheen_color = constant_texture(grey(0));
  TexturePtr sheen_roughness = constant_texture(grey(0));
  TexturePtr iridescence = constant_texture(grey(0));
  TexturePtr iridescence_ior = constant_texture(grey(1.3F));
  TexturePtr iridescence_thickness = constant_texture(grey(400));  ///< In nanometres.
  TexturePtr anisotropy = constant_texture(grey(0));
  TexturePtr anisotropy_rotation = constant_texture(grey(0));  ///< In degrees.
  TexturePtr anisotropy_direction;  ///< Before the rotation, in red and green. None: along the tangent.
  /// The colour gives way to the brightest channel of the reflectance, and not to each.
  bool is_specular_glossiness = false;
};

/// Each of its textures, under the name of its key. Some may be null.
constexpr std::array<std::pair<const char*, TexturePtr PbrSurface::*>, 20> pbr_slots{
    {{"metallic", &PbrSurface::metallic},
     {"roughness", &PbrSurface::roughness},
     {"occlusion", &PbrSurface::occlusion},
     {"specular", &PbrSurface::specular},
     {"specular_color", &PbrSurface::specular_color},
     {"clearcoat", &PbrSurface::clearcoat},
     {"clearcoat_roughness", &PbrSurface::clearcoat_roughness},
     {"transmission", &PbrSurface::transmission},
     {"thickness", &PbrSurface::thickness},
     {"attenuation_color", &PbrSurface::attenuation_color},
     {"attenuation_distance", &PbrSurface::attenuation_distance},
     {"dispersion", &PbrSurface::dispersion},
     {"sheen_color", &PbrSurface::sheen_color},
     {"sheen_roughness", &PbrSurface::sheen_roughness},
     {"iridescence", &PbrSurface::iridescence},
     {"iridescence_ior", &PbrSurface::iridescence_ior},
     {"iridescence_thickness", &PbrSurface::iridescence_thickness},
     {"anisotropy", &PbrSurface::anisotropy},
     {"anisotropy_rotation", &PbrSurface::anisotropy_rotation},
     {"anisotropy_direction", &PbrSurface::anisotropy_direction}}};

/// What a dielectric reflects at normal incidence.
inline float reflectance_of(const PbrSurface& pbr) {
  const float amplitude = (pbr.ior - 1) / (pbr.ior + 1);
  return amplitude * amplitude;
}

/// An invisible floor that shows only the shadows on it.
struct GroundSurface {
  TexturePtr hidden_sky;
  bool vignette = false;
};

struct Material {
  std::variant<PhongSurface, UnlitSurface, MirrorSurface, PbrSurface, GroundSurface> surface;
  TexturePtr color = constant_texture(grey(1));
  TexturePtr emissive = constant_texture(grey(0));
  float emissive_intensity = 1;
  /// The surface's alpha is this times the colour's alpha.
  TexturePtr opacity = constant_texture(grey(1));
  /// If set, the surface is opaque where its alpha reaches this, and absent elsewhere.
  std::optional<float> alpha_cutoff;
  std::optional<Relief> bump;
  std::optional<Relief> displacement;
  std::optional<Relief> parallax;
  std::optional<NormalMap> normal;
  bool double_sided = false;
  bool wireframe = false;
  float wire_width = 1.25F;
  EnvironmentPtr environment;  ///< None: the scene's.
};

using MaterialPtr = std::shared_ptr<const Material>;

/// What an object with no material of its own is made of.
MaterialPtr default_material();

/// The `pbr` surface that comes nearest to the material's.
PbrSurface as_pbr(const Material& material);

/// The relief that a height map stands for, if it has any.
const std::optional<Relief>& main_relief(const Material& material);

/// Whether lamps light it.
bool is_lit(const Material& material);
bool is_matte(const Material& material);
/// Whether it mirrors its environment.
bool is_reflective(const Material& material);
/// Its surface if that lets light through by `transmission`, or else null.
const PbrSurface* glass_of(const Material& material);

struct Mesh;
/// Whether each triangle is shaded with its own normal.
bool is_flat_shaded(const Material& material, const Mesh& mesh);
/// As far as its keys tell; an image of its colour may still have alpha.
bool is_plainly_opaque(const Material& material);

/// The texture in every slot of `material` that has one.
std::vector<TexturePtr> textures_of(const Material& material);
bool any_within(const Material& material, const std::function<bool(const Texture&)>& holds);

}  // namespace texrender
