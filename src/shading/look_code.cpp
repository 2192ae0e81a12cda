#include "shading/look_code.hpp"

#include <cmath>

namespace texrender {

void write_development(CodeWriter& code, const Look& look) {
  code.function("vec3 developed(vec3 color)", [&] {
    Glsl color = look.exposure == 0 ? "color" : "color * " + code.number(std::exp2(look.exposure));
    if (look.tonemap != ToneMap::None) {
      code.include("tone_map.glsl");
      color = code.let("vec3", "{}_tone_map(clamp({}, 0.0, 1e30))",
                       look.tonemap == ToneMap::Aces ? "aces" : "neutral", color);
    }
    // Clamping each sample, not their mean, keeps a bright edge as smooth as any other.
    return fmt::format("clamp({}, 0.0, {})", color, look.high_range ? "1e30" : "1.0");
  });
}

}  // namespace texrender
