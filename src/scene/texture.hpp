#pragma once

#include <array>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "base/bytes.hpp"
#include "scene/color.hpp"

namespace texrender {

struct Environment;
struct Scene;
struct Texture;
using EnvironmentPtr = std::shared_ptr<const Environment>;
using ScenePtr = std::shared_ptr<const Scene>;
using TexturePtr = std::shared_ptr<const Texture>;

TexturePtr constant_texture(const Color& color);

enum class Coords {
  Uv,
  SecondUv,
  SquareUv,
  Object,
  World,
  Xy,
  Yz,
  Zx,
  Cubical,
  Triplanar,
  Cylindrical,
  Spherical,
  Eye,
  Screen
};

struct Warp {
  vec2 amplitude{0.05F};
  float frequency = 1;
};

/// How a point on a surface becomes the coordinates p: `coords`, scaled, rotated, offset and warped.
struct Mapping {
  std::optional<Coords> coords;
  std::optional<dvec3> scale;
  std::optional<vec3> rotation;  ///< Degrees; z turns 2D coordinates anticlockwise.
  std::optional<dvec3> offset;
  std::optional<Warp> warp;
  bool tile = false;  ///< A pattern is adjusted to repeat with each unit of `coords`.

  bool is_named() const { return coords || scale || rotation || offset || warp; }
};

enum class Wrap { Repeat, Clamp, Mirror };
enum class Filter {
  Nearest,
  Linear,
  NearestMipmapNearest,
  LinearMipmapNearest,
  NearestMipmapLinear,
  LinearMipmapLinear
};
enum class PixelFormat { Rgba, Rgb, Luminance, LuminanceAlpha };
enum class ColorSpace { Srgb, Linear };

constexpr int channel_count(PixelFormat format) {
  constexpr std::array counts{4, 3, 1, 2};
  return counts[static_cast<std::size_t>(format)];
}

struct Sampling {
  std::array<Wrap, 2> wrap{Wrap::Repeat, Wrap::Repeat};
  /// Unless the scene gives a wrap, a background that shows no more than one copy clamps.
  bool names_wrap = false;
  Filter mag_filter = Filter::Linear;
  Filter min_filter = Filter::LinearMipmapLinear;
  int anisotropy = 1;
  float lod_bias = 0;
  bool flip_y = false;
  bool own_mipmaps = false;                ///< Use the mip levels that a KTX2 or DDS file holds.
  PixelFormat format = PixelFormat::Rgba;  ///< Which channels are kept; Rgb ignores an image's alpha.
  std::optional<ColorSpace> color_space;   ///< By default the slot and the image's depth decide.

  bool operator==(const Sampling&) const = default;
};

struct ImageFile {
  std::string path;                       ///< For an embedded image, only what messages call it.
  std::shared_ptr<const Bytes> embedded;  ///< The encoded file, if a model holds it.
  bool heeds_tags = true;            ///< Its EXIF orientation and its colour profile, which glTF says to ignore.
  bool is_optional = false;          ///< A model does without it if it cannot be decoded.
  std::map<int, std::string> tiles;  ///< The files of a UDIM image, by number. `path` then only names them.
};

struct InlinePixels {
  int width = 1;
  int height = 1;
  Bytes data;  ///< Bottom row first, in the sampling's format.
};

struct ScenePicture {
  ScenePtr scene;
  std::optional<ivec4> region;  ///< x, y, width and height in pixels, from the bottom left.
};

/// One of the buffers of the shader that this is an input of.
struct BufferName {
  std::string name;
};

struct ImageTexture {
  std::variant<ImageFile, InlinePixels, ScenePicture, BufferName> source;
  Sampling sampling;
};

struct VertexColorTexture {};

/// Evenly spaced stops, blended as written.
using Ramp = std::vector<TexturePtr>;
Ramp ramp_of(const std::vector<vec3>& colors);

struct CheckerTexture {
  std::vector<TexturePtr> colors = ramp_of({{0.6, 0.6, 1}, {1, 0.5, 0.5}});
};

struct NoiseTexture {
  Ramp colors = ramp_of({vec3(0), vec3(1)});
  int octaves = 1;
  int seed = 0;
};

enum class Wave { Sine, AbsSine, Saw };

struct BandsTexture {
  Ramp colors = ramp_of({vec3(0), vec3(1)});
  Wave wave = Wave::Sine;
  vec3 direction{1, 0, 0};
  float distortion = 0;
  float noise_scale = 1;
  float power = 1;
  int octaves = 1;
  int seed = 0;
};

struct WoodTexture {
  Ramp colors = ramp_of({{0.85, 0.66, 0.43}, {0.72, 0.49, 0.28}, {0.43, 0.25, 0.12}});
  float rings = 9;
  float distortion = 0.6F;
  float grain = 0.4F;
  int seed = 0;
};

enum class CellValue { Borders, Distance, Flat };

struct CellsTexture {
  Ramp colors = ramp_of({vec3(0), vec3(1)});
  CellValue value = CellValue::Borders;
  float jitter = 1;
  int seed = 0;
};

struct BricksTexture {
  std::vector<TexturePtr> colors = ramp_of({{0.66, 0.29, 0.2}, {0.8, 0.77, 0.71}});
  vec2 size{0.25F, 0.125F};
  float mortar = 0.012F;
  float bevel = 0;
  float stagger = 0.5F;
  float variation = 0.35F;
  int seed = 0;
};

struct DotsTexture {
  std::vector<TexturePtr> colors = ramp_of({vec3(1), vec3(0)});
  float radius = 0.3F;
  float softness = 0;
  float stagger = 0;
};

enum class GradientShape { Linear, Radial, Angular };

struct GradientTexture {
  Ramp colors = ramp_of({vec3(0), vec3(1)});
  GradientShape shape = GradientShape::Linear;
  vec3 direction{1, 0, 0};
  dvec3 center{0.5, 0.5, 0};
  float radius = 0.5F;
};

enum class Operation { Multiply, Add, Subtract };

struct ArithmeticTexture {
  Operation operation = Operation::Multiply;
  std::vector<TexturePtr> inputs;
};

struct MixTexture {
  std::vector<TexturePtr> inputs;
  TexturePtr amount = constant_texture(grey(0.5F));
};

struct RampTexture {
  TexturePtr amount;
  Ramp colors = ramp_of({vec3(0), vec3(1)});
  vec2 range{0, 1};
  std::vector<double> stops;  ///< For each colour, from 0 to 1. None: evenly spaced.
};

enum class LookupDirection { Reflection, Normal, View, Refraction, Position };
enum class LookupSpace { World, Eye };

struct EnvironmentTexture {
  EnvironmentPtr map;  ///< None: the material's.
  LookupDirection direction = LookupDirection::Reflection;
  LookupSpace space = LookupSpace::World;
  float ior = 1.5F;
  float lod_bias = 0;
  float blur = 0;
  bool irradiance = false;
};

struct GlslUniform {
  std::string name;
  int components = 1;
  Color value;  ///< Linear unless it was written as a colour.
};

struct GlslTexture {
  static constexpr int usual_resolution = 512;  ///< On an object.

  std::string code;  ///< Preprocessed, with #line directives that name its files.
  std::vector<GlslUniform> uniforms;
  std::vector<std::pair<std::string, TexturePtr>> inputs;
  std::optional<ColorSpace> color_space;
  std::optional<vec2> resolution;
  /// Shaders that are run in this order for each frame. None has buffers of its own.
  std::vector<std::pair<std::string, TexturePtr>> buffers;
};

constexpr const char* no_entry_point =
    "the GLSL must define `vec4 texture_color(vec3 p)`, Shadertoy's `mainImage`, or a `main`";

enum class Channel { Red, Green, Blue, Alpha };

/// One node of a texture tree.
struct Texture {
  std::variant<Color, ImageTexture, VertexColorTexture, CheckerTexture, NoiseTexture, BandsTexture, WoodTexture,
               CellsTexture, BricksTexture, DotsTexture, GradientTexture, ArithmeticTexture, MixTexture,
               RampTexture, EnvironmentTexture, GlslTexture>
      kind;
  Mapping mapping;
  std::optional<Channel> channel;  ///< Makes the value an opaque grey of this one channel.
  std::string place;               ///< Where it was written, for messages.
  int node_count = 1;              ///< Of the whole tree from here, as a shader would spell it out.
};

/// The coordinates and the scale that a texture has if it names none.
Coords default_coords(const Texture& texture);
float default_scale(const Texture& texture);

/// Whether the texture is the constant `level` in every channel but alpha.
bool is_constant(const TexturePtr& texture, float level);
/// No less than any value that it has in a data slot; infinite if that cannot be told.
double upper_bound_of(const Texture& texture);

/// Whether `holds` is true of the texture or of any below it.
bool any_within(const Texture& texture, const std::function<bool(const Texture&)>& holds);

/// The textures directly below `texture`.
std::vector<TexturePtr> inputs_of(const Texture& texture);

/// Whether its inputs take its coordinates, as a pattern's colours do not.
bool combines_inputs(const Texture& texture);

/// The source of an image texture, if it is of this kind.
template <class Source>
const Source* source_of_image(const Texture& texture) {
  const auto* image = std::get_if<ImageTexture>(&texture.kind);
  return image != nullptr ? std::get_if<Source>(&image->source) : nullptr;
}

/// Null unless the texture is a plain colour.
inline const Color* plain_color_of(const Texture& texture) {
  return texture.channel ? nullptr : std::get_if<Color>(&texture.kind);
}

}  // namespace texrender
