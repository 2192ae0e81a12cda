#include "scene/scene.hpp"

#include <algorithm>
#include <cmath>

namespace texrender {

double Animation::frame_count() const {
  // 0.3 s at 10 frames a second is three frames, whichever way the product rounds.
  return std::max(1.0, std::ceil(duration * fps - 1e-9));
}

double Clock::frame() const {
  return std::floor(time * fps + 1e-6);
}

Clock clock_of(const Scene& scene) {
  return {scene.time.value_or(0), scene.animation.value_or(Animation()).fps};
}

TexturePtr background_of(const Scene& scene) {
  if (scene.background) return scene.background;
  if (scene.environment) return std::make_shared<const Texture>(Texture{.kind = EnvironmentTexture{}});
  return constant_texture(grey(0));
}

}  // namespace texrender
