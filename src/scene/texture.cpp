#include "scene/texture.hpp"

namespace texrender {

TexturePtr constant_texture(const Color& color) {
  return std::make_shared<const Texture>(Texture{.kind = color});
}

Ramp ramp_of(const std::vector<vec3>& colors) {
  Ramp ramp;
  for (const vec3& rgb : colors) ramp.push_back(constant_texture({vec4(rgb, 1)}));
  return ramp;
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
        }
      },
      texture.kind);
  return inputs;
}

}  // namespace texrender
