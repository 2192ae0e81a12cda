#include "environment/layouts.glsl"

// `layout_size` holds the size without the border, and a fisheye's field of view.
vec3 panorama_color(sampler2D image, int kind, vec3 layout_size, vec3 d) {
  vec2 uv = position_of(kind, d, layout_size);
  vec3 color = textureLod(image, (vec2(uv.x, 1.0 - uv.y) * layout_size.xy + 1.0) / (layout_size.xy + 2.0), 0.0).rgb;
  float outside = kind == FISHEYE ? (length(uv - 0.5) - 0.5) * layout_size.y : 0.0;
  return color * clamp(1.0 - outside, 0.0, 1.0);
}
