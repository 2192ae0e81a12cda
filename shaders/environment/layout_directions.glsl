#include "environment/layouts.glsl"

// From a position in a layout to its direction. This file is compiled as C++ too.

// Every face's axes are a reflection, which is its own inverse.
vec3 face_direction(int face, vec2 uv) {
  return to_face(face, vec3(2.0f * uv - 1.0f, 1.0f));
}

bool has_two_discs(int kind) {
  return kind == PARABOLOID || kind == DUAL_FISHEYE;
}

// The face, the disc or the row of an equi-angular cubemap that holds a position; -1 between faces.
int part_at(int kind, vec2 uv) {
  if (kind == EAC) return uv.y < 0.5f ? 1 : 0;
  if (kind < CROSS) return has_two_discs(kind) && uv.x > 0.5f ? 1 : 0;
  int found = -1;
  for (int face = 0; face < 6; ++face) {
    if (floor(uv * face_grid(kind)) == face_cell(kind, face)) found = face;
  }
  return found;
}

// The position within its disc, row or square, from -1 to 1.
vec2 centered(int kind, int part, vec2 uv) {
  if (kind == EAC) return vec2(2.0f * uv.x - 1.0f, 4.0f * uv.y - 3.0f + 2.0f * float(part));
  return has_two_discs(kind) ? vec2(4.0f * uv.x - 1.0f - 2.0f * float(part), 2.0f * uv.y - 1.0f) : 2.0f * uv - 1.0f;
}

bool is_round(int kind) {
  return kind == SPHERE || kind == FISHEYE || has_two_discs(kind);
}

// The unit direction at a position. Past the edge of its part, it carries on as the sphere of directions does.
vec3 direction_at(int kind, int part, vec2 uv, vec3 frame) {
  if (kind >= CROSS) {
    vec2 on_face = uv * face_grid(kind) - face_cell(kind, part);
    return normalize(face_direction(part, is_turned_half_round(kind, part) ? 1.0f - on_face : on_face));
  }
  vec2 p = centered(kind, part, uv);
  float r2 = dot(p, p);
  if (kind == EQUIRECT) {
    float longitude = p.x * HALF_TURN;
    float latitude = p.y * HALF_TURN / 2.0f;
    return vec3(sin(longitude) * cos(latitude), sin(latitude), -cos(longitude) * cos(latitude));
  }
  if (kind == SPHERE) {
    vec2 on_ball = r2 > 1.0f ? p * (2.0f / sqrt(r2) - 1.0f) : p;
    float rest = max(1.0f - dot(on_ball, on_ball), 0.0f);
    return vec3(2.0f * sqrt(rest) * on_ball, 2.0f * rest - 1.0f);
  }
  if (kind == PARABOLOID) {
    float side = part == 0 ? 1.0f : -1.0f;
    return vec3(2.0f * side * p.x, 2.0f * p.y, side * (r2 - 1.0f)) / (1.0f + r2);
  }
  if (kind == FISHEYE || kind == DUAL_FISHEYE) {
    float r = max(sqrt(r2), 1e-9f);
    float side = kind == DUAL_FISHEYE && part == 0 ? -1.0f : 1.0f;
    return vec3(p / r * sin(r * frame.z / 2.0f), -cos(r * frame.z / 2.0f)) * vec3(side, 1.0f, side);
  }
  if (kind == EAC) {
    vec2 angles = p / eac_fill(frame) * vec2(3.0f, 1.0f) * (HALF_TURN / 4.0f);
    float from_face = angles.x - (abs(angles.x) > HALF_TURN / 4.0f ? sign(angles.x) * HALF_TURN / 2.0f : 0.0f);
    return normalize(eac_axes(part, vec3(sin(angles.x) * cos(angles.y), sin(angles.y) * cos(from_face), cos(angles.x) * cos(angles.y))));
  }
  // Each edge of the octahedral square is glued to itself, end to end.
  if (abs(p.x) > 1.0f) p = vec2(2.0f * sign(p.x) - p.x, -p.y);
  if (abs(p.y) > 1.0f) p = vec2(-p.x, 2.0f * sign(p.y) - p.y);
  float z = abs(p.x) + abs(p.y) - 1.0f;
  return normalize(vec3(z > 0.0f ? fold_octahedron(p) : p, z));
}
