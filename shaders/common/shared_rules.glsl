// Rules that the rasteriser and the tracer both follow. src/trace/formulas.cpp compiles this file as C++.

// smoothstep for constant edges, with no division left to do at run time.
float rise(float from, float to, float x) {
  float t = clamp((x - from) * (1.0f / (to - from)), 0.0f, 1.0f);
  return t * t * (3.0f - 2.0f * t);
}

// An index near 1 bends nothing, however rough the surface.
float transmitted_roughness(float roughness, float ior) {
  return clamp(roughness, 0.0f, 1.0f) * clamp(2.0f * ior - 2.0f, 0.0f, 1.0f);
}

// How far the indices of red and blue lie from that of green, by KHR_materials_dispersion.
float dispersion_spread(float ior, float dispersion) {
  return (ior - 1.0f) * dispersion / 40.0f;
}

// Lamps have no size, so only frosted glass shows a lamp behind it.
float lamp_through_glass(float blur) {
  return rise(0.05f, 0.25f, blur);
}

// Fades the ground's shadow out towards the picture's edges, which `place` has at 0 and 1.
float ground_vignette(vec2 place) {
  vec2 to_edge = 0.5f - abs(place - 0.5f);
  return rise(0.0f, 0.13f, to_edge.x) * rise(0.0f, 0.1f, to_edge.y);
}
