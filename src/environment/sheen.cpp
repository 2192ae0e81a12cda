#include "environment/sheen.hpp"

#include <algorithm>

#include "environment/glsl_in_cpp.hpp"

namespace texrender {
namespace glsl {
#include "bsdf/sheen.glsl"
}  // namespace glsl

namespace {

float sheen_albedo(float cos_view, float roughness) {
  constexpr int rings = 48;
  constexpr int turns = 24;
  const vec3 view(std::sqrt(1 - cos_view * cos_view), 0, cos_view);
  const float view_masking = glsl::sheen_masking(cos_view, roughness);
  float sum = 0;
  for (int ring = 0; ring < rings; ++ring) {
    // The rings crowd towards the horizon, where the lobe is narrow.
    const float root = (static_cast<float>(ring) + 0.5F) / rings;
    const float cos_light = root * root;
    const float masking = view_masking + glsl::sheen_masking(cos_light, roughness);
    for (int turn = 0; turn < turns; ++turn) {
      const auto angle = static_cast<float>(pi * (turn + 0.5) / turns);
      const vec3 light(std::sqrt(1 - cos_light * cos_light) * vec2(std::cos(angle), std::sin(angle)), cos_light);
      sum += glsl::sheen_lobe(glm::normalize(view + light).z, cos_view, masking, roughness) * (2 * root);
    }
  }
  return 2 * sum / (rings * turns);
}

}  // namespace

TexelsPtr sheen_table() {
  static const TexelsPtr table = [] {
    constexpr int size = 32;
    Image image(size, size, 1, SampleType::F32);
    for (int y = 0; y < size; ++y) {
      for (int x = 0; x < size; ++x) {
        const float root = std::max(static_cast<float>(x) / (size - 1), 0.01F);
        image.row<float>(y)[x] = sheen_albedo(root * root, static_cast<float>(y) / (size - 1));
      }
    }
    return std::make_shared<const Texels>(Texels{.levels = {std::make_shared<const Image>(std::move(image))}});
  }();
  return table;
}

}  // namespace texrender
