// What lies behind the objects: a texture over the picture, in which each pixel also has a direction. Each sample is a
// draw of its own, so that each has llvmpipe's whole allowance of loop rounds for the user's code.
#include "common/point.glsl"
#include "common/faults.glsl"

out vec4 result;

Point describe_pixel(vec2 pixel) {
  Point here;
  here.screen = Field(vec3(pixel / u_picture_size, 0.0), vec3(1.0 / u_picture_size.x, 0.0, 0.0), vec3(0.0, 1.0 / u_picture_size.y, 0.0));
  here.uv = here.second_uv = here.object = here.position = here.screen;
  here.normal = here.object_normal = constant(vec3(0.0, 0.0, 1.0));
  here.sampled = here.tangent = here.bitangent = vec3(0.0);
  here.color = vec4(1.0);
#ifdef LAYOUT
  here.view_ray = transformed(layout_ray(here.screen), transpose(u_eye_from_render), vec3(0.0));
#else
  here.view_ray = unit(transformed(scaled(here.screen, vec3(2.0), vec3(-1.0, -1.0, 1.0)), u_ray_from_screen, vec3(0.0)));
#endif
  here.kernel = kernel_of(u_sample_filter_width, -u_sample_offset);
  return here;
}

void main() {
  Point here = describe_pixel(gl_FragCoord.xy + u_tile_origin + u_sample_offset);
  vec4 value = base_color(here);
#ifdef BUFFER_PASS
  result = loops_were_cut_off() ? vec4(-3.1e38) : value;
#else
  float alpha = clamp(value.a, 0.0, 1.0);
  vec4 color = vec4(tone_mapped(value.rgb) * alpha, alpha);
#ifdef LAYOUT
  vec4 objects = objects_seen(here.view_ray);
  float coverage = layout_coverage(here.screen, u_sample_filter_width);
  color = mix(outside_color(), objects + color * (1.0 - objects.a), coverage);
  if (coverage == 0.0) value = vec4(0.0);
#endif
  result = is_faulty(value) ? fault_mark() : color * u_sample_weight;
#endif
}
