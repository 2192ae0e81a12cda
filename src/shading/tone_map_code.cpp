#include "shading/tone_map_code.hpp"

#include <cmath>

namespace texrender {

void write_tone_mapping(CodeWriter& code, const ShaderOptions& options) {
  code.function("vec3 tone_mapped(vec3 color)", [&]() -> Glsl {
    if (is_data(options.pass)) return "color";
    Glsl color = options.exposure == 0 ? "color" : "color * " + code.number(std::exp2(options.exposure));
    if (options.tonemap != ToneMap::None) {
      code.include("tone_map.glsl");
      color = code.let("vec3", "{}_tone_map(clamp({}, 0.0, 1e30))",
                       options.tonemap == ToneMap::Aces ? "aces" : "neutral", color);
    }
    // Clamping each sample, not their mean, keeps a bright edge as smooth as any other.
    return fmt::format("clamp({}, 0.0, {})", color, options.high_range ? "1e30" : "1.0");
  });
}

}  // namespace texrender
