// What lies behind the objects: a texture over the picture, in which each pixel also has a direction.
#include "point.glsl"
#include "generated"

uniform vec2 tile_origin;
uniform float sample_filter_width;
uniform mat3 ray_from_screen;  // From (x, y, 1), with x and y between -1 and 1.

out vec4 result;

void describe_pixel(vec2 pixel) {
  here.screen = Field(vec3(pixel / picture_size, 0.0), vec3(1.0 / picture_size.x, 0.0, 0.0), vec3(0.0, 1.0 / picture_size.y, 0.0));
  here.uv = here.second_uv = here.object = here.screen;
  here.position = scaled(here.screen, vec3(1.0 / world_from_render.w), -world_from_render.xyz / world_from_render.w);
  here.object_normal = constant(vec3(0.0, 0.0, 1.0));
  here.color = vec4(1.0);
#ifdef LAYOUT
  here.view_ray = transformed(layout_ray(here.screen), transpose(eye_from_render), vec3(0.0));
#else
  here.view_ray = unit(transformed(scaled(here.screen, vec3(2.0), vec3(-1.0, -1.0, 1.0)), ray_from_screen, vec3(0.0)));
#endif
}

vec4 backdrop_at(vec2 pixel) {
  describe_pixel(pixel);
  vec4 color = base_color();
  float alpha = clamp(color.a, 0.0, 1.0);
  color = vec4(developed(color.rgb) * alpha, alpha);
#ifdef LAYOUT
  vec4 objects = objects_seen(here.view_ray);
  color = mix(outside_color(), objects + color * (1.0 - objects.a), layout_coverage(here.screen));
#endif
  return color;
}

#ifdef JITTERED
uniform vec2 sample_offsets[64];
uniform int sample_count;
#endif

void main() {
  filter_width = sample_filter_width;
  vec2 center = gl_FragCoord.xy + tile_origin;
#ifdef JITTERED
  vec4 sum = vec4(0.0);
  for (int i = 0; i < sample_count; ++i) {
    to_pixel_center = -sample_offsets[i];
    sum += backdrop_at(center + sample_offsets[i]);
  }
  result = sum / float(sample_count);
#else
  result = backdrop_at(center);
#endif
}
