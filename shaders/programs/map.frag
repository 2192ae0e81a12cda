// One slot of a material, where its surface lies in the uv layout.
#include "geometry/surface_point.glsl"
#include "common/faults.glsl"

out vec4 result;

void main() {
  result = map_value(describe_fragment());
  if (is_faulty(result)) result = fault_mark();
}
