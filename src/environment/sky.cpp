#include "environment/sky.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "environment/glsl_in_cpp.hpp"
#include "scene/transform.hpp"

namespace texrender {
namespace glsl {
#include "environment/sky.glsl"
}  // namespace glsl

namespace {

/// Y in kcd/m^2, x and y: the paper's appendix A.2.
vec3 zenith_color(float turbidity, float sun_angle) {
  const float t = turbidity;
  const float chi = (4.0F / 9 - t / 120) * (static_cast<float>(pi) - 2 * sun_angle);
  const vec4 powers(sun_angle * sun_angle * sun_angle, sun_angle * sun_angle, sun_angle, 1);
  const vec4 x = t * t * vec4(0.00166F, -0.00375F, 0.00209F, 0) +
                 t * vec4(-0.02903F, 0.06377F, -0.03202F, 0.00394F) + vec4(0.11693F, -0.21196F, 0.06052F, 0.25886F);
  const vec4 y = t * t * vec4(0.00275F, -0.00610F, 0.00317F, 0) +
                 t * vec4(-0.04214F, 0.08970F, -0.04153F, 0.00516F) + vec4(0.15346F, -0.26756F, 0.06670F, 0.26688F);
  return {std::max((4.0453F * t - 4.9710F) * std::tan(chi) - 0.2155F * t + 2.4192F, 0.01F), glm::dot(x, powers),
          glm::dot(y, powers)};
}

/// What Rayleigh and aerosol scattering leave of sunlight at red, green and blue wavelengths: appendix A.1.
vec3 sun_transmittance(float turbidity, float sun_angle) {
  const vec3 micrometres(0.61F, 0.55F, 0.465F);
  const float air_mass = 1 / (std::cos(sun_angle) + 0.15F * std::pow(93.885F - glm::degrees(sun_angle), -1.253F));
  const float beta = 0.04608F * turbidity - 0.04586F;
  return glm::exp(-air_mass *
                  (0.008735F * glm::pow(micrometres, vec3(-4.08F)) + beta * glm::pow(micrometres, vec3(-1.3F))));
}

struct SkyMeans {
  vec3 on_ground{0};  ///< Cosine-weighted.
  float typical = 0;  ///< The geometric mean of the luminance low in the sky, where a camera usually looks.
};

SkyMeans means_of(const glsl::Daylight& sky) {
  constexpr int samples = 1024;
  SkyMeans means;
  for (int i = 0; i < samples; ++i) {
    const double share = (i + 0.5) / samples;
    const auto at_height = [&](double height) {
      return glsl::daylight(sky, vec3(direction_of({i * 137.50776, glm::degrees(std::asin(height))})));
    };
    means.on_ground += at_height(std::sqrt(share)) / static_cast<float>(samples);
    means.typical += std::log(luminance(at_height(0.7 * share)) + 1e-9F) / samples;
  }
  means.typical = std::exp(means.typical);
  return means;
}

}  // namespace

Sky::Sky(const SkyEnvironment& settings, bool decode_colors) {
  // The fit turns negative in clearer air than this, and knows no sun below the horizon.
  const float t = std::max(settings.turbidity, 1.7F);
  const vec3 sun(direction_of(settings.sun));
  const float sun_angle = std::acos(std::clamp(sun.y, 0.0F, 1.0F));

  glsl::Daylight sky{.a = t * vec3(0.1787F, -0.0193F, -0.0167F) + vec3(-1.4630F, -0.2592F, -0.2608F),
                     .b = t * vec3(-0.3554F, -0.0665F, -0.0950F) + vec3(0.4275F, 0.0008F, 0.0092F),
                     .c = t * vec3(-0.0227F, -0.0004F, -0.0079F) + vec3(5.3251F, 0.2125F, 0.2102F),
                     .d = t * vec3(0.1206F, -0.0641F, -0.0441F) + vec3(-2.5771F, -0.8989F, -1.6537F),
                     .e = t * vec3(-0.0670F, -0.0033F, -0.0109F) + vec3(0.3703F, 0.0452F, 0.0529F),
                     .sun = sun};
  sky.zenith = zenith_color(t, sun_angle) / glsl::perez(sky, 1, std::cos(sun_angle));

  // Exposed as a photographer would: bright by day and brighter in haze, darker at dusk, and black 12 degrees after
  // sunset.
  const float twilight = glm::smoothstep(-0.21F, 0.0F, sun.y);
  const float by_day = glm::mix(0.43F, 0.58F, glm::smoothstep(2.0F, 9.0F, t));
  const float typical = glm::mix(0.3F, by_day, glm::smoothstep(0.0F, 0.4F, sun.y)) * twilight * twilight;
  sky.zenith.x *= typical / means_of(sky).typical;
  if (settings.sun_disc)
    sunlight = 0.95F * sun_transmittance(t, sun_angle) * glm::smoothstep(-sun_radius, sun_radius, sun.y);
  sky.ground = vec3(shading_value(settings.ground, decode_colors)) *
               (means_of(sky).on_ground + sunlight * std::max(sun.y, 0.0F));
  daylight = std::bit_cast<decltype(daylight)>(sky);
}

Cubemap Sky::to_cubemap(int size) const {
  const auto sky = std::bit_cast<glsl::Daylight>(daylight);
  // The sun is smaller than a texel, so its light is shared among the nearest ones.
  const auto sun_share = [&](const vec3& direction) {
    return std::max(1 - glm::distance(direction, sky.sun) * static_cast<float>(size) / 3, 0.0F);
  };
  std::array<float, 6> sums{};
  const Cubemap without_sun = bake_cubemap(size, [&](const CubeTexel& texel, const vec3& direction) {
    sums[texel.face] += sun_share(direction) * texel_solid_angle(texel.x, texel.y, size);
    return glsl::daylight(sky, direction);
  });
  const vec3 sun = sunlight * static_cast<float>(pi) / (sums[0] + sums[1] + sums[2] + sums[3] + sums[4] + sums[5]);
  return bake_cubemap(size, [&](const CubeTexel& texel, const vec3& direction) {
    return vec3(without_sun.at(texel)) + sun * sun_share(direction);
  });
}

}  // namespace texrender
