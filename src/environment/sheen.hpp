#pragma once

#include "scene/vectors.hpp"
#include "texels/texels.hpp"

namespace texrender {
namespace glsl {
// Defined and documented in shaders/bsdf/sheen.glsl.
float sheen_masking(float cosine, float roughness);
float sheen_lobe(float n_h, float n_v, float masking, float roughness);
}  // namespace glsl

/// For each root of the cosine between normal and view (x) and each roughness (y, from the top), the part of the
/// light that a white sheen reflects. At grazing angles the published fit exceeds 1.
TexelsPtr sheen_table();

}  // namespace texrender
