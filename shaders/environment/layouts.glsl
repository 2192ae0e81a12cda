#include "environment/cube_faces.glsl"

// Where each direction lies in each environment layout, for reading an environment and for cameras alike.
// This file is compiled as C++ too, so it keeps to what GLSL and GLM share: no swizzles, and every float has its f.
// Positions run from 0 to 1 with v up. `frame` holds the image's width and height in pixels, and a fisheye's
// field of view in radians.

const int EQUIRECT = 0;
const int SPHERE = 1;
const int PARABOLOID = 2;
const int FISHEYE = 3;
const int OCTAHEDRAL = 4;
const int DUAL_FISHEYE = 5;
const int EAC = 6;
const int CROSS = 7;
const int VERTICAL_CROSS = 8;
const int STRIP = 9;
const int VERTICAL_STRIP = 10;
const int GRID = 11;

const float HALF_TURN = 3.14159265358979f;

// Columns and rows of faces.
vec2 face_grid(int kind) {
  return kind == CROSS ? vec2(4.0f, 3.0f) : kind == VERTICAL_CROSS ? vec2(3.0f, 4.0f)
       : kind == STRIP ? vec2(6.0f, 1.0f) : kind == VERTICAL_STRIP ? vec2(1.0f, 6.0f) : vec2(3.0f, 2.0f);
}

// The face's column, and its row from the bottom.
vec2 face_cell(int kind, int face) {
  if (kind == STRIP) return vec2(float(face), 0.0f);
  if (kind == VERTICAL_STRIP) return vec2(0.0f, float(5 - face));
  if (kind == GRID) return vec2(float(face % 3), float(1 - face / 3));
  vec2 front = vec2(1.0f, kind == CROSS ? 1.0f : 2.0f);
  vec2 to_back = kind == CROSS ? vec2(2.0f, 0.0f) : vec2(0.0f, -2.0f);
  float side = (face & 1) == 0 ? 1.0f : -1.0f;
  return front + (face < 2 ? vec2(side, 0.0f) : face < 4 ? vec2(0.0f, side) : face == 4 ? vec2(0.0f) : to_back);
}

bool is_turned_half_round(int kind, int face) {
  return kind == VERTICAL_CROSS && face == 5;
}

// An equi-angular cubemap has two rows of three faces, each with a margin of two pixels. This is the part of a row
// that they fill.
vec2 eac_fill(vec3 frame) {
  return max(1.0f - vec2(4.0f / frame.x, 8.0f / frame.y), 0.5f);
}

// Between a direction and its parts along a row, up it, and towards its middle; the change is its own inverse.
// The top row runs left, front, right; the bottom one down, back, up, with +x at its top.
vec3 eac_axes(int row, vec3 d) {
  return row == 0 ? vec3(d.x, d.y, -d.z) : vec3(d.y, d.x, d.z);
}

vec2 fold_octahedron(vec2 p) {
  return vec2((1.0f - abs(p.y)) * (p.x < 0.0f ? -1.0f : 1.0f), (1.0f - abs(p.x)) * (p.y < 0.0f ? -1.0f : 1.0f));
}

// The position of a unit direction in a layout without faces. Beyond a fisheye's view it is outside the disc.
vec2 position_of(int kind, vec3 d, vec3 frame) {
  vec2 across = vec2(d.x, d.y);
  if (kind == EQUIRECT) {
    float level = length(vec2(d.x, d.z));
    return 0.5f + vec2(level > 0.0f ? atan(d.x, -d.z) / 2.0f : 0.0f, atan(d.y, level)) / HALF_TURN;
  }
  if (kind == PARABOLOID) {
    vec2 p = across / (2.0f * (1.0f + abs(d.z)));
    return vec2(d.z <= 0.0f ? 0.25f + p.x / 2.0f : 0.75f - p.x / 2.0f, 0.5f + p.y);
  }
  if (kind == OCTAHEDRAL) {
    vec2 p = across / (abs(d.x) + abs(d.y) + abs(d.z));
    return 0.5f + (d.z > 0.0f ? fold_octahedron(p) : p) / 2.0f;
  }
  if (kind == EAC) {
    int face = face_of(d);
    int row = face < 2 || face == 4 ? 0 : 1;
    vec3 e = eac_axes(row, d);
    vec2 p = vec2(atan(e.x, e.z) / 3.0f, atan(e.y, max(abs(e.x), abs(e.z)))) * eac_fill(frame) * (4.0f / HALF_TURN);
    return vec2(0.5f + p.x / 2.0f, 0.75f + p.y / 4.0f - 0.5f * float(row));
  }
  float sine = length(across);
  vec2 way = sine > 0.0f ? across / sine : vec2(1.0f, 0.0f);
  if (kind == SPHERE) return 0.5f + way * length(vec2(sine, 1.0f - d.z)) / 4.0f;
  if (kind == FISHEYE) return 0.5f + way * atan(sine, -d.z) / frame.z;
  vec2 on_disc = way * atan(sine, abs(d.z)) / frame.z;
  return vec2(d.z > 0.0f ? 0.25f - on_disc.x / 2.0f : 0.75f + on_disc.x / 2.0f, 0.5f + on_disc.y);
}

// The same for any layout, and a direction of any length. In a layout with faces, it lies on this one.
vec2 layout_place(int kind, int face, vec3 d, vec3 frame) {
  if (kind < CROSS) return position_of(kind, d * inversesqrt(max(dot(d, d), 1e-36f)), frame);
  vec3 seen = to_face(face, d);
  vec2 on_face = vec2(seen) / seen.z * (is_turned_half_round(kind, face) ? -0.5f : 0.5f) + 0.5f;
  return (face_cell(kind, face) + on_face) / face_grid(kind);
}
