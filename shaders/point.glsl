#include "field.glsl"

// Render space is world space with the camera at its origin and the scene scaled to about 1, so that floats
// serve scenes of any size and place.
uniform vec4 world_from_render;  // The origin, and the scale.
uniform mat3 eye_from_render;    // The camera's, also in the views of a probe.

uniform vec2 picture_size;

// What a texture can know about the point that is being shaded.
struct Point {
  Field object;          // Before any displacement.
  Field object_normal;   // Outward, and before any relief.
  Field position;        // In render space.
  Field normal;          // In render space, with relief, and turned to the visible side.
  Field view_ray;        // Away from the viewer.
  Field uv;
  Field second_uv;
  Field screen;
  vec4 color;
  vec3 tangent;          // Towards +u and +v, in object space.
  vec3 bitangent;
};

Point here;

// The width in pixels over which patterns are averaged: 0 for a single exact sample.
float filter_width = 0.0;

// Images are filtered already, so every sample of a pixel reads them at its centre, which is this far away.
vec2 to_pixel_center = vec2(0.0);

// While relief is measured, heights are wanted this many pixels, or texels, from `here`.
vec2 nudge = vec2(0.0);
vec2 texel_nudge = vec2(0.0);

Field nudged(Field c) {
  return Field(stepped(c, nudge), c.dx, c.dy);
}
