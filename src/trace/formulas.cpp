#include "trace/formulas.hpp"

#include <glm/mat3x3.hpp>

#include "environment/glsl_in_cpp.hpp"

namespace texrender::glsl {

using glm::mat3;
constexpr auto PI = static_cast<float>(pi);

/// A path sees a film at one point, so nothing changes across it.
float change_across_pixel(float /*value*/) {
  return 0;
}

#include "bsdf/microfacets.glsl"
#include "bsdf/thin_film.glsl"
#include "common/shared_rules.glsl"
#include "common/tone_map.glsl"
#include "lights/lamp.glsl"

}  // namespace texrender::glsl
