#pragma once

#include <tuple>

#include "environment/environment_map.hpp"
#include "geometry/geometry.hpp"
#include "scene/scene.hpp"

namespace texrender {

/// The lights of one picture, as shaders/lights.glsl reads them.
struct Lighting {
  static constexpr int rows_per_light = 8;

  vec3 ambient{0};
  vec3 environment{0};  ///< The factor on the scene's environment as a light.
  std::vector<vec4> rows;
  /// Where each run of lights ends: shadowed directional, directional, shadowed positional, and positional.
  std::array<int, 4> run_ends{};
  TexelsPtr table;  ///< The rows again, if there are too many for uniforms.
  TexelsPtr shadow_maps;
};

/// A texture and how it is filtered.
struct Binding {
  TexelsPtr texels;
  std::array<Wrap, 2> wrap{Wrap::Clamp, Wrap::Clamp};
  Filter mag_filter = Filter::Linear;
  Filter min_filter = Filter::Linear;

  bool operator==(const Binding&) const = default;
};

/// The part of a program that is generated. Shaders with equal text share one program.
struct ShaderText {
  bool is_backdrop = false;
  std::string header;  ///< Macros and uniforms, for both stages.
  std::string vertex;
  std::string fragment;

  bool operator==(const ShaderText&) const = default;
  bool operator<(const ShaderText& other) const {
    return std::tie(is_backdrop, header, vertex, fragment) <
           std::tie(other.is_backdrop, other.header, other.vertex, other.fragment);
  }
};

enum class Coverage { Opaque, Translucent, Mixed };

/// A material or a background, specialised to one use. It needs no GL.
struct Shader {
  ShaderText text;
  std::vector<vec4> numbers;           ///< The uniform array of that name.
  std::vector<Binding> bindings;       ///< The samplers `image0`, `image1` and so on.
  std::vector<std::string> user_code;  ///< What to call each piece of the user's GLSL in a message.
  const Lighting* lighting = nullptr;
  Coverage coverage = Coverage::Opaque;
  bool has_hard_edges = false;  ///< Only more samples can smooth them.
};

using ShaderPtr = std::shared_ptr<const Shader>;

struct PlacedEnvironment {
  EnvironmentMapPtr map;
  dmat3 map_from_world{1};
  float intensity = 1;
};

/// Where a shader's data comes from. Some of it has to be drawn first.
class Resources {
public:
  virtual ~Resources() = default;

  virtual TexelsPtr texels(const ImageTexture& image, const TexelUse& use) = 0;
  /// None stands for the scene's.
  virtual PlacedEnvironment environment(const EnvironmentPtr& environment) = 0;
  virtual EnvironmentMapPtr normalization_cubemap() = 0;
};

/// What is drawn, and what happens to a colour after shading.
struct Look {
  Pass pass = Pass::Color;
  bool color_management = true;
  ToneMap tonemap = ToneMap::None;
  float exposure = 0;
  bool high_range = false;  ///< Values above 1 are kept.
};

struct Surface {
  const Material& material;
  const Geometry& geometry;
  bool round = false;
};

Shader surface_shader(const Surface& surface, const Look& look, const Lighting& lighting, Resources& resources);

/// A camera whose projection is a layout. It sees the objects through a cubemap of them.
struct LayoutView {
  Layout layout = Layout::Equirect;
  float fov_degrees = 180;
  Color outside;
  std::optional<CubeAtlas> objects;  ///< Premultiplied, and in eye space.
};

struct Backdrop {
  TexturePtr texture;
  std::optional<LayoutView> layout;
  float widest_pixel_angle = 0;  ///< Tells whether an environment is ever seen minified.
};

Shader backdrop_shader(const Backdrop& backdrop, const Look& look, Resources& resources);

}  // namespace texrender
