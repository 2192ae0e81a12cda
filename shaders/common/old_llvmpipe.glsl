// The shaders' side of the detours in src/gl/old_llvmpipe.hpp.

#ifdef UNIFORM_TABLE
uniform samplerBuffer uniform_table;
uniform int first_row;
const int uniforms = 0;
const int numbers = UNIFORM_ROWS;
#define ROW(array, index) texelFetch(uniform_table, first_row + (array + (index)))
#endif

#if defined(LATE_DEPTH) && defined(FRAGMENT)
// Writing the stencil makes the test late, and there is no stencil buffer.
void test_depth_late() {
  gl_FragStencilRefARB = 0;
}
#endif

#ifdef PACKED
// A colour from 0 to 1 that is not blended goes in as its bits, through GpuTarget::draw_packed. The halves are
// truncated, as the driver would do; NaN stays.
vec4 packed_halves(vec4 color) {
  const float least_normal = 1.0 / 16384.0;
  vec4 shifted = mix(color, 0.5 * (color + least_normal), lessThan(color, vec4(least_normal)));
  uvec4 halves = min((floatBitsToUint(shifted) >> 13u) - (112u << 10u), 0x7fffu);
  return vec4(uintBitsToFloat(halves.xz | halves.yw << 16u), 0.0, 0.0);
}
#endif
