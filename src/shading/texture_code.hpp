#pragma once

#include "shading/code_writer.hpp"
#include "shading/period.hpp"

namespace texrender {

/// What a texture's value is used for, which decides how its images are read.
enum class Role {
  Value,
  Height,
  TexelHeight,
  Displacement,
  Normal,
  Buffer,   ///< A shader's floats, just as it gives them.
  Reading,  ///< In place of the value: the mip level and the texel density of its first image, and 1 if it has one.
};

/// Whether values are wanted at nudges around the point, for their slope.
constexpr bool is_measured(Role role) {
  return role == Role::Height || role == Role::TexelHeight;
}

struct Slot {
  bool is_color = false;
  Role role = Role::Value;
  float green = 1;  ///< In a normal map, -1 if green points down.
};

constexpr Slot color_slot{.is_color = true};
constexpr Slot data_slot{};

/// Compiles texture trees into straight-line GLSL.
class TextureCompiler {
public:
  TextureCompiler(CodeWriter& code, TextureSource& source, const ShaderOptions& options)
      : code_(code), source_(source), options_(options) {}

  void use_on(const Surface& surface) { surface_ = &surface; }
  /// On a background, every default is uv and every look-up follows the view ray.
  void use_on_backdrop(float widest_pixel_angle) { backdrop_pixel_angle_ = widest_pixel_angle; }
  /// For one of the passes that fill these buffers.
  void use_on_buffer(const Buffers& buffers, const Clock& clock);

  /// The texture's value at the Point `here`, as a vec4 with straight alpha.
  Glsl value(const TexturePtr& texture, const Slot& slot) { return value(*texture, {slot}); }
  /// The same as one float.
  Glsl scalar(const TexturePtr& texture, const Slot& slot = data_slot);
  bool may_have_alpha(const Texture& texture, const Slot& slot);
  /// The Field of `screen` coordinates.
  Glsl screen();
  /// `sky` is the environment's colour along the Field `ray`. A planar environment lays the mirrored objects over
  /// it.
  Glsl with_mirror_image(const EnvironmentPtr& environment, const Glsl& sky, const Glsl& ray,
                         const Glsl& roughness);

private:
  /// A Field of texture coordinates.
  struct Coordinates {
    Glsl field;
    bool is_solid = false;
    bool from_uv = false;
    dvec3 origin{0};  ///< What the field is relative to. Each texture takes off as much as leaves it unchanged.
    bool is_nudged = false;                ///< It has been moved to where a height is wanted.
    bool is_direction = false;             ///< An environment is looked up along it.
    Period period;                         ///< One unit of the source coordinates, after the mappings so far.
    std::array<bool, 2> shows_one_copy{};  ///< Along u and v: it stays between 0 and 1, as on a background.
  };

  struct Context {
    Slot slot;
    std::optional<Coordinates> inherited;  ///< From a combining texture above.
  };

  /// One texture, at its own coordinates p.
  struct Site {
    const Texture& texture;
    const Context& context;
    Coordinates p;
  };

  struct Noise {
    Glsl scale;
    Glsl width;  ///< Of the filter, in the noise's own units.
    Glsl start;
    bool is_solid = false;
    int octaves = 1;
    Glsl period;  ///< Empty if it does not tile.
  };

  Glsl value(const Texture& texture, const Context& context);
  Glsl value_at(const Texture& texture, const Context& context, const Coordinates& source);

  // Coordinates, in coordinate_code.cpp.
  Coordinates source_of(Coords coords);
  Coordinates mapped(const Texture& texture, Coordinates coordinates);
  Glsl shifted(const Glsl& field, const dvec3& offset);
  Glsl map_axes(const Coordinates& p);

  bool decodes(const Slot& slot) const { return slot.is_color && options_.color_management; }
  float lod_bias(float asked) const;
  TexelsPtr texels_of(const ImageTexture& image, const Slot& slot);
  vec2 size_of(const ImageTexture& image, const Slot& slot);
  static Context handed_down(const Site& site);

  Glsl emit(const Color& color, const Site& site);
  Glsl emit(const ImageTexture& image, const Site& site);
  Glsl emit(const VertexColorTexture& colors, const Site& site);
  Glsl emit(const ArithmeticTexture& arithmetic, const Site& site);
  Glsl emit(const MixTexture& mix, const Site& site);
  Glsl emit(const EnvironmentTexture& lookup, const Site& site);

  // The user's code, in user_texture_code.cpp.
  Glsl emit(const GlslTexture& glsl, const Site& site);
  void write_input(const std::string& name, const Texture& input, const Site& site, const std::string& prefix,
                   bool is_encoded, bool is_channel);
  void write_functions(const GlslTexture& glsl, const Site& site, const std::string& prefix, bool is_encoded);
  /// Returns the start of an expression that reads the channel `s` at `c`.
  Glsl write_channels(const GlslTexture& glsl, const Site& site, const std::string& prefix, bool is_encoded);

  // Patterns, in pattern_code.cpp.
  Glsl emit(const CheckerTexture& checker, const Site& site);
  Glsl emit(const NoiseTexture& noise, const Site& site);
  Glsl emit(const BandsTexture& bands, const Site& site);
  Glsl emit(const WoodTexture& wood, const Site& site);
  Glsl emit(const CellsTexture& cells, const Site& site);
  Glsl emit(const BricksTexture& bricks, const Site& site);
  Glsl emit(const DotsTexture& dots, const Site& site);
  Glsl emit(const GradientTexture& gradient, const Site& site);
  Glsl emit(const RampTexture& recoloring, const Site& site);
  Glsl pattern_field(const Site& site, const dvec3& offset, const Glsl& features = "1.0");
  Glsl period_of(const Period& period);
  Glsl noise_at(const Glsl& field, const Noise& noise);
  Glsl seed_of(int seed);
  Glsl key_of(const dvec3& cell);
  Glsl noise_start(const Glsl& seed, const dvec3& origin, bool is_solid);
  Glsl blend(const Glsl& a, const Glsl& b, const Glsl& amount, const Site& site);
  Glsl pair(const std::vector<TexturePtr>& colors, const Glsl& amount, const Site& site);
  Glsl ramp(const Ramp& stops, const Glsl& position, const Site& site);

  CodeWriter& code_;
  TextureSource& source_;
  const ShaderOptions& options_;
  const Surface* surface_ = nullptr;
  std::optional<float> backdrop_pixel_angle_;
  const Buffers* buffers_ = nullptr;  ///< Of the shader that is being written.
  std::optional<Clock> clock_;
  bool has_mirror_image_ = false;
};

}  // namespace texrender
