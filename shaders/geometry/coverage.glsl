// Which fragments of a surface are drawn.

#ifdef CUT_OUT
float unit_fraction(uint bits) {
  return float(bits >> 8u) / 16777216.0;
}

// Averaging alpha and then cutting it would wear thin wires away. So the cut is made at several places within the
// sample's share of the pixel, and the part that remains is dithered over the samples. The places and the dither
// follow Roberts' R2 sequence.
bool survives_cutoff(Point here) {
  const uvec2 r2 = uvec2(3242174889u, 2447445414u);
  const uint taps = 8u;
  uvec2 pixel = uvec2(ivec2(gl_FragCoord.xy + u_tile_origin + u_dither.xy)) & 0xffffu;
  uint hash = (pixel.x * 0x8da6b343u) ^ (pixel.y * 0xd8163841u) ^ (uint(u_dither.z) * 0xcb1ab31fu);
  hash = (hash ^ (hash >> 15u)) * 0x2c1b3c6du;
  uvec2 place = uvec2(hash, (hash ^ (hash >> 13u)) * 0x297a2d39u);

  here.kernel = kernel_of(0.0, vec2(0.0));
  here.kernel.is_probing = true;
  // Four samples share the pixel out by quarters, though they lie off their middles.
  vec2 middle = u_dither.w == 4.0 ? 0.25 * sign(sample_offset) - sample_offset : vec2(0.0);
  float kept = 0.0;
  for (uint i = 0u; i < taps; ++i, place += r2) {
    here.kernel.scatter = middle + (vec2(unit_fraction(place.x), unit_fraction(place.y)) - 0.5) * inversesqrt(u_dither.w);
    kept += surface_alpha(here) >= alpha_cutoff() ? 1.0 : 0.0;
  }
  float threshold = fract(u_dither.z / u_dither.w + unit_fraction(pixel.x * r2.x + pixel.y * r2.y));
  return kept > threshold * float(taps);
}
#endif

// Whether the sample hits the surface, and not a hole in it.
bool is_present(Point here) {
  bool present = true;
#ifdef WIREFRAME
  Field corner = interpolated(v_corner);
  present = any(lessThan(corner.p, 0.5 * wire_width() * extent(corner)));
#endif
#ifdef ROUND
  present = length(v_corner) <= 0.5;
#endif
#ifdef CUT_OUT
  present = survives_cutoff(here) && present;
#endif
#ifdef OPACITY_THRESHOLD
  present = surface_alpha(here) >= alpha_cutoff() && present;
#endif
#ifdef GLASS_CLIP
  present = !is_clipped(here) && present;
#endif
  return present;
}

bool is_in_alpha_range(float alpha) {
#if defined(TRANSLUCENT) || defined(GLASS_SHADOW)
  return alpha >= u_alpha_range.x && alpha < u_alpha_range.y;
#else
  return true;
#endif
}

#ifdef PEELED
// The depth at which a layer ends in this pixel, and that at which the one before it ended. Nearer is greater.
vec2 bounds_of_layer() {
  vec2 stored = texelFetch(EXTRA_SAMPLER, ivec2(gl_FragCoord.xy), 0).xy;
  return u_layer_choice == 0.0 ? vec2(-1.0, 2.0) : u_layer_choice == 1.0 ? stored : vec2(-1.0, stored.x);
}

bool is_in_layer() {
  vec2 bounds = bounds_of_layer();
  bool is_in = gl_FragCoord.z >= bounds.x && gl_FragCoord.z < bounds.y;
#ifdef DERIVATIVES_OUTLAST_DISCARD
  if (!is_in) discard;
#endif
  return is_in;
}
#else
bool is_in_layer() {
  return true;
}
#endif
