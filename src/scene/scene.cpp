#include "scene/scene.hpp"

#include <algorithm>
#include <cmath>

namespace texrender {

double Animation::frame_count() const {
  // 0.3 s at 10 frames a second is three frames, whichever way the product rounds.
  return std::max(1.0, std::ceil(duration * fps - 1e-9));
}

TexturePtr background_of(const Scene& scene) {
  if (scene.background) return scene.background;
  if (scene.environment) return std::make_shared<const Texture>(Texture{.kind = EnvironmentTexture{}});
  return constant_texture(grey(0));
}

}  // namespace texrender
