#include "geometry/tangents.glsl"

// A fragment of a surface, as a Point.

in vec3 v_object;
in vec3 v_position;
in vec3 v_normal;
in vec3 v_render_normal;
in vec3 v_ray;
in vec4 v_tangent;
in vec4 v_uvs;
in vec4 v_color;
in vec3 v_corner;

#ifdef JITTERED
// The picture is drawn once for each sample. A material with no hard edges is shaded at the pixel's centre all the
// same, which gives the picture that multisampling gives.
vec2 sample_offset = u_sample_offset;
vec2 to_shading_point = u_to_shading_point;
#else
const vec2 sample_offset = vec2(0.0);
const vec2 to_shading_point = vec2(0.0);
#endif

// value / w and 1 / w are linear across the screen, so their differences are exact, however a driver takes them.
Field interpolated(vec3 value) {
  Field over_w = Field(value * gl_FragCoord.w, dFdx(value * gl_FragCoord.w), dFdy(value * gl_FragCoord.w));
  vec2 slope = vec2(dFdx(gl_FragCoord.w), dFdy(gl_FragCoord.w));
  float w = 1.0 / (gl_FragCoord.w + dot(slope, to_shading_point));
#ifdef JITTERED
  value += (over_w.dx * to_shading_point.x + over_w.dy * to_shading_point.y - value * dot(slope, to_shading_point)) * w;
#endif
  return Field(value, (over_w.dx - value * slope.x) * w, (over_w.dy - value * slope.y) * w);
}

float visible_side() {
#if defined(DOUBLE_SIDED) && !defined(UNWRAPPED)
  return gl_FrontFacing ? 1.0 : -1.0;
#else
  return 1.0;
#endif
}

vec3 to_object_direction(vec3 direction) {
  return unit(direction * u_render_normal_from_object);
}

// A normal in object space, with relief, as the viewer sees it.
Field visible_normal(vec3 object_normal, Point here) {
  Field normal = Field(object_normal, here.object_normal.dx, here.object_normal.dy);
#ifdef HAS_RELIEF
  Field relief = differenced(object_normal - here.object_normal.p);
  normal.dx += relief.dx;
  normal.dy += relief.dy;
#endif
  return unit(transformed(normal, u_render_normal_from_object * visible_side(), vec3(0.0)));
}

Point describe_fragment() {
  Point here;
  here.kernel = kernel_of(u_sample_filter_width, -(sample_offset + to_shading_point));
  here.object = interpolated(v_object);
  here.position = interpolated(v_position);
  here.sampled = v_position;
  here.view_ray = unit(interpolated(v_ray));
#ifdef FLAT
  vec3 facet = cross(unit(here.position.dx), unit(here.position.dy));
#ifdef LEFT_HANDED
  facet = -facet;
#endif
#ifdef UNWRAPPED
  if (!gl_FrontFacing) facet = -facet;
#endif
  here.object_normal = constant(to_object_normal(facet * visible_side()));
  here.normal = constant(unit(facet));
#else
  here.object_normal = unit(interpolated(v_normal));
  here.normal = unit(interpolated(v_render_normal * visible_side()));
#endif
#ifdef HAS_UVS
  here.uv = interpolated(vec3(v_uvs.xy, 0.0));
#else
  here.uv = stand_in_uv(here.object, here.object_normal.p);
#endif
  here.second_uv = interpolated(vec3(v_uvs.zw, 0.0));
  here.screen = Field(vec3((gl_FragCoord.xy + u_tile_origin - here.kernel.to_center) / u_picture_size, 0.0),
                      vec3(1.0 / u_picture_size.x, 0.0, 0.0), vec3(0.0, 1.0 / u_picture_size.y, 0.0));
  here.color = vec4(interpolated(v_color.rgb).p, interpolated(v_color.aaa).p.x);
  find_tangents(here, vec4(interpolated(v_tangent.xyz).p, v_tangent.w));
#ifdef MIKKTSPACE
  here.interpolated_axes = vec4(interpolated(v_tangent.xyz).p, length(interpolated(v_normal).p));
#endif
  return here;
}
