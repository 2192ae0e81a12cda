#pragma once

#include "scene/vectors.hpp"

/// Defined and documented in shaders/environment/layouts.glsl. `kind` is a Layout's number.
namespace texrender::glsl {

int face_of(vec3 d);
vec3 to_face(int face, vec3 d);
vec3 face_direction(int face, vec2 uv);
vec2 face_cell(int kind, int face);
bool is_turned_half_round(int kind, int face);
int part_at(int kind, vec2 uv);
vec2 centered(int kind, int part, vec2 uv);
bool is_round(int kind);
vec3 direction_at(int kind, int part, vec2 uv, vec3 frame);
vec2 position_of(int kind, vec3 d, vec3 frame);
vec2 layout_place(int kind, int face, vec3 d, vec3 frame);

}  // namespace texrender::glsl
