#include "shading/tone_map_code.hpp"

#include <cmath>

namespace texrender {

void write_tone_mapping(CodeWriter& code, const ShaderOptions& options) {
  // Clamping each sample, not their mean, keeps a bright edge as smooth as any other.
  code.function("vec3 within_range(vec3 color)",
                [&] { return options.high_range ? "clamp(color, 0.0, 1e30)" : "clamp(color, 0.0, 1.0)"; });
  code.function("vec3 tone_mapped(vec3 color)", [&]() -> Glsl {
    if (is_data(options.pass)) return "color";
    Glsl color = options.exposure == 0 ? "color" : "color * " + code.number(std::exp2(options.exposure));
    if (options.tonemap != ToneMap::None) {
      code.include("common/tone_map.glsl");
      color = code.let("vec3", "{}(clamp({}, 0.0, 1e30))",
                       options.tonemap == ToneMap::Aces ? "aces_tone_map" : "neutral_tone_map", color);
    }
    return fmt::format("within_range({})", color);
  });
}

}  // namespace texrender
