#pragma once

#include "scene/vectors.hpp"

/// Defined and documented in shaders/, from where formulas.cpp compiles them.
namespace texrender::glsl {

float schlick_weight(float cosine);
float brightest(vec3 color);
float ggx_spread(vec3 h, vec3 alpha);
float ggx_masking(vec3 w, vec3 alpha);
vec3 escaping_part(vec3 f0, float weight, float lost);
vec3 film_reflectance(vec3 base_f0, float ior, float thickness, float cosine);
float lamp_strength(vec4 cone, float per_range2, float falloff, vec3 towards, float distance2);
float transmitted_roughness(float roughness, float ior);
float dispersion_spread(float ior, float dispersion);
float lamp_through_glass(float blur);
float ground_vignette(vec2 place);
vec3 neutral_tone_map(vec3 color);
vec3 aces_tone_map(vec3 color);

}  // namespace texrender::glsl
