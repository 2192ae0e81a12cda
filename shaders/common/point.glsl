#include "common/field.glsl"

// Where around a point textures are read, in pixels.
struct Kernel {
  float width;       // Over which patterns are averaged: 0 for a single exact sample.
  vec2 to_center;    // Images are filtered already, so every sample of a pixel reads them at its centre.
  vec2 nudge;        // While relief is measured, heights are wanted this far away,
  vec2 texel_nudge;  // or this many texels.
  bool is_probing;   // A cut-out is tested against unfiltered values,
  vec2 scatter;      // this far away where the texture is too fine for the samples.
};

Kernel kernel_of(float width, vec2 to_center) {
  return Kernel(width, to_center, vec2(0.0), vec2(0.0), false, vec2(0.0));
}

// The geometry at the point that is being shaded.
struct Point {
  Field object;         // Before any displacement.
  Field object_normal;  // Outward, and before any relief.
  Field position;       // In render space.
  vec3 sampled;         // The same at the sample itself, if each is drawn alone. A pixel's centre may be behind a wall.
  Field normal;         // In render space, and turned to the visible side.
  Field view_ray;       // Away from the viewer.
  Field uv;
  Field second_uv;
  Field screen;
  vec4 color;
  vec3 tangent;  // Towards +u and +v, in object space.
  vec3 bitangent;
#ifdef MIKKTSPACE
  vec4 interpolated_axes;  // The tangent, and the length of the normal.
#endif
  Kernel kernel;
};

Field nudged(Field c, Kernel kernel) {
  return Field(stepped(c, kernel.nudge), c.dx, c.dy);
}

// `features` is how many of a pattern's lie in a unit of c.
Field scattered(Field c, Kernel kernel, float features) {
  if (!kernel.is_probing) return c;
  return Field(stepped(c, kernel.scatter * rise(0.25, 0.5, footprint(c) * features)), c.dx, c.dy);
}
