#include "scene/texture.hpp"

#include <algorithm>
#include <cmath>

#include "base/path.hpp"

namespace texrender {

TexturePtr constant_texture(const Color& color) {
  return std::make_shared<const Texture>(Texture{.kind = color});
}

Ramp ramp_of(const std::vector<vec3>& colors) {
  Ramp ramp;
  for (const vec3& rgb : colors) ramp.push_back(constant_texture({vec4(rgb, 1)}));
  return ramp;
}

Coords default_coords(const Texture& texture) {
  const auto& kind = texture.kind;
  const bool is_solid = std::holds_alternative<NoiseTexture>(kind) || std::holds_alternative<BandsTexture>(kind) ||
                        std::holds_alternative<WoodTexture>(kind) || std::holds_alternative<CellsTexture>(kind);
  return is_solid ? Coords::Object : Coords::Uv;
}

float default_scale(const Texture& texture) {
  const auto& kind = texture.kind;
  if (std::holds_alternative<CheckerTexture>(kind) || std::holds_alternative<DotsTexture>(kind)) return 8;
  return std::holds_alternative<CellsTexture>(kind) ? 4 : 1;
}

bool combines_inputs(const Texture& texture) {
  return std::holds_alternative<ArithmeticTexture>(texture.kind) ||
         std::holds_alternative<MixTexture>(texture.kind) || std::holds_alternative<RampTexture>(texture.kind);
}

bool is_constant(const TexturePtr& texture, float level) {
  const auto* color = std::get_if<Color>(&texture->kind);
  return color != nullptr && !texture->channel && vec3(color->rgba) == vec3(level);
}

double upper_bound_of(const Texture& texture) {
  const auto& kind = texture.kind;
  if (const auto* color = std::get_if<Color>(&kind))
    return std::max({color->rgba.r, color->rgba.g, color->rgba.b, texture.channel ? color->rgba.a : 0});
  if (const auto* image = std::get_if<ImageTexture>(&kind)) {
    const auto* file = std::get_if<ImageFile>(&image->source);
    if (std::holds_alternative<BufferName>(image->source)) return HUGE_VAL;
    const std::string extension = file != nullptr ? extension_of(file->path) : "";
    constexpr std::array may_hold_floats{".exr", ".hdr", ".tif", ".tiff", ".ktx2", ".dds"};
    return std::ranges::contains(may_hold_floats, extension) ? HUGE_VAL : 1;
  }
  if (std::holds_alternative<GlslTexture>(kind) || std::holds_alternative<EnvironmentTexture>(kind))
    return HUGE_VAL;
  const auto* arithmetic = std::get_if<ArithmeticTexture>(&kind);
  const bool is_product = arithmetic != nullptr && arithmetic->operation == Operation::Multiply;
  const auto* ramp = std::get_if<RampTexture>(&kind);
  const std::vector<TexturePtr> inputs = ramp != nullptr ? ramp->colors : inputs_of(texture);
  double bound = is_product || inputs.empty() ? 1 : 0;
  for (const TexturePtr& input : inputs) {
    const double most = std::max(upper_bound_of(*input), 1e-30);
    bound = is_product ? bound * most : arithmetic != nullptr ? bound + most : std::max(bound, most);
  }
  return texture.channel ? std::max(bound, 1.0) : bound;
}

bool any_within(const Texture& texture, const std::function<bool(const Texture&)>& holds) {
  return holds(texture) || std::ranges::any_of(inputs_of(texture),
                                               [&](const TexturePtr& input) { return any_within(*input, holds); });
}

std::vector<TexturePtr> inputs_of(const Texture& texture) {
  std::vector<TexturePtr> inputs;
  std::visit(
      [&]<class Kind>(const Kind& kind) {
        if constexpr (requires { kind.colors; }) inputs = kind.colors;
        if constexpr (requires { inputs = kind.inputs; }) inputs = kind.inputs;
        if constexpr (requires { kind.amount; }) inputs.push_back(kind.amount);
        if constexpr (std::is_same_v<Kind, GlslTexture>) {
          for (const auto& [name, input] : kind.inputs) inputs.push_back(input);
          for (const auto& [name, pass] : kind.buffers) inputs.push_back(pass);
        }
      },
      texture.kind);
  return inputs;
}

}  // namespace texrender
