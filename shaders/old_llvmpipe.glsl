// Ways around the slow paths that Mesa 22's llvmpipe takes with multisampling. They change no pixel.

#ifdef LATE_DEPTH
// It skips a block of pixels with no covered sample only if depth is tested late. There is no stencil.
void test_depth_late() {
  gl_FragStencilRefARB = 0;
}
#endif

#ifdef PACKED
// Storing two floats in a sample takes half the code that four half floats take. So a colour from 0 to 1 that is not
// blended goes in as its bits, through GpuTarget::draw_packed. They are cut short, as the driver has it; NaN stays.
vec4 packed_halves(vec4 color) {
  const float least_normal = 1.0 / 16384.0;
  vec4 shifted = mix(color, 0.5 * (color + least_normal), lessThan(color, vec4(least_normal)));
  uvec4 halves = min((floatBitsToUint(shifted) >> 13u) - (112u << 10u), 0x7fffu);
  return vec4(uintBitsToFloat(halves.xz | halves.yw << 16u), 0.0, 0.0);
}
#endif
