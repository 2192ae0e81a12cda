// A material's values at one of the tracer's hits.
#include "geometry/hit_point.glsl"
#include "common/faults.glsl"

void main() {
#ifdef PARALLAX
  write_results(material_inputs(on_relief(describe_hit())));
#else
  write_results(material_inputs(describe_hit()));
#endif
#ifdef HAS_LOOPS
  if (loops_were_cut_off()) results[0].x = -3e38;
#endif
}
