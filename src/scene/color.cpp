#include "scene/color.hpp"

#include "base/srgb.hpp"

namespace texrender {

vec4 shading_value(const Color& color, bool decode) {
  if (!decode || color.linear) return color.rgba;
  return {decode_srgb(color.rgba.r), decode_srgb(color.rgba.g), decode_srgb(color.rgba.b), color.rgba.a};
}

}  // namespace texrender
