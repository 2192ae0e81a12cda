// A pixel that went wrong is marked with NaN, which outlasts blending; see src/render/raster/faults.hpp.

// Once llvmpipe has cut a shader's loops short, every further loop makes one round. So this test must come last in
// a shader.
bool loops_were_cut_off() {
  int rounds = 0;
  for (int i = 0; i < int(u_fault_test.z); ++i) rounds += i + 1;
  return rounds != 3;
}

bool is_faulty(vec4 value) {
  return loops_were_cut_off() || (u_fault_test.y > 0.0 && any(isnan(value)));
}

vec4 fault_mark() {
  return u_fault_test.xxxx;
}
