#pragma once

#include "environment/environment_map.hpp"
#include "geometry/geometry.hpp"
#include "glsl/user_code.hpp"
#include "scene/scene.hpp"
#include "shading/shader_text.hpp"
#include "shading/view_texture.hpp"

namespace texrender {

/// The lights of one view, as shaders/lights/lights.glsl reads them.
struct Lighting {
  /// 128 of the 256 uniform vectors that OpenGL 3.3 promises.
  static constexpr std::size_t most_uniform_rows = 128;

  vec3 ambient{0};
  vec3 environment{0};  ///< The factor on the scene's environment as a light.
  std::vector<vec4> rows;
  /// Where each run of lights ends: shadowed directional, directional, shadowed positional, and positional.
  std::array<int, 4> run_ends{};
  TexelsPtr table;  ///< The rows again, if there are too many for uniforms.
  TexelsPtr fitted_shadows;
  TexelsPtr cascades;
  bool has_translucent_shadows = false;
  bool is_indoors = false;  ///< Some lamp is walled off, so its shadows must be read at each sample's own place.

  bool has_shadows() const { return run_ends[0] > 0 || run_ends[2] > run_ends[1]; }
};

using LightingPtr = std::shared_ptr<const Lighting>;

/// A texture and how it is filtered.
struct Binding {
  TexelsPtr texels;
  std::array<Wrap, 2> wrap{Wrap::Clamp, Wrap::Clamp};
  Filter mag_filter = Filter::Linear;
  Filter min_filter = Filter::Linear;

  bool operator==(const Binding&) const = default;
};

enum class Coverage { Opaque, Translucent, Mixed };

/// A material or a background, specialised to one use. It needs no GL.
struct Shader {
  ShaderText text;
  std::vector<vec4> numbers;      ///< The uniform array of that name.
  std::vector<Binding> bindings;  ///< For each texture unit.
  std::vector<UserCodeNotes> user_code;
  Coverage coverage = Coverage::Opaque;
  bool depends_on_place = false;   ///< The result depends on where the object or the camera is.
  bool has_hard_edges = false;     ///< It has edges that only more samples can smooth.
  bool has_loops = false;          ///< In its textures.
  bool has_pattern_loops = false;  ///< Loops other than that of anisotropic filtering.
  bool is_indoors = false;         ///< As in its Lighting.
  bool is_glass = false;           ///< A second output says how much of what lies under a fragment it takes away.

  /// Whether it may take the derivative of a texture's value from the neighbouring fragments.
  bool differentiates_textures() const {
    return text.macros.contains(Macro::IRIDESCENCE) || text.macros.contains(Macro::HAS_RELIEF) ||
           !user_code.empty();
  }
};

using ShaderPtr = std::shared_ptr<const Shader>;

/// A shader's buffers as they stand, bottom row first.
struct Buffers {
  ivec2 size{0};
  std::map<std::string, TexelsPtr> texels;
};

/// Where a shader's images come from. Rendered images, such as probes, come from earlier passes.
class TextureSource {
public:
  virtual ~TextureSource() = default;

  virtual TexelsPtr texels(const ImageTexture& image, const TexelUse& use) = 0;
  /// None stands for the scene's.
  virtual PlacedEnvironment environment(const EnvironmentPtr& environment) = 0;
  /// The objects that the surface's planar mirror shows before that environment, if any.
  virtual const MirrorImage* mirror_image() = 0;
  virtual EnvironmentMapPtr normalization_cubemap() = 0;
  virtual Clock clock() = 0;
  virtual const Buffers& buffers(const GlslTexture& shader, bool is_background) = 0;
};

/// How a point finds its `screen` coordinates in a view that is not the camera's picture.
struct ScreenMapping {
  Projection projection;
  dmat4 screen_from_render{1};  ///< For a lens; from the picture's middle.
  vec3 layout_frame{1};         ///< The picture's width and height, and a fisheye's view.
};

/// What is drawn, and what happens to a colour after shading.
struct ShaderOptions {
  Pass pass = Pass::Color;
  bool color_management = true;
  ToneMap tonemap = ToneMap::None;
  float exposure = 0;
  bool high_range = false;  ///< Values above 1 are kept.
  float opacity_threshold = 0.5F;
  std::optional<ScreenMapping> screen;
  dvec3 world_origin{0};  ///< What the shader's world coordinates are relative to.
  NormalSpace normal_space = NormalSpace::World;
  bool is_reflection = false;
  bool is_behind_glass = false;
  bool is_lightless = false;  ///< Surfaces only cover or tint the background.
  bool is_for_shadows = false;
  bool is_for_hits = false;
  bool is_for_maps = false;  ///< The hits are for a bake, which wants every slot unchanged.
};

struct Surface {
  const Material& material;
  const Geometry& geometry;
  bool round = false;
  dvec3 object_origin{0};  ///< What the shader's object coordinates are relative to.
  dvec2 uv_origin{0};
  bool is_built_in = false;
  const BehindGlass* behind = nullptr;  ///< Without this, glass is only blended, and refracts nothing.
  GlassClip clip;
};

/// `lighting` may be none if the material or the pass takes no light.
Shader surface_shader(const Surface& surface, const ShaderOptions& options, const LightingPtr& lighting,
                      TextureSource& source);
/// Covers the same samples, but has no colour.
Shader depth_shader(const Surface& surface, const ShaderOptions& options, TextureSource& source);
/// Gives each vertex's displacement.
Shader heights_shader(const Surface& surface, const ShaderOptions& options, TextureSource& source);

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
  bool is_on_layout = false;     ///< It is drawn on a cube's faces, as it lies in the camera's layout.
};

Shader backdrop_shader(const Backdrop& backdrop, const ShaderOptions& options, TextureSource& source);
/// One of the passes that fill a shader's `buffers`.
Shader buffer_shader(const TexturePtr& pass, const Buffers& buffers, const Clock& clock, bool color_management,
                     TextureSource& source);

}  // namespace texrender
