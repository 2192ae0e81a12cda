#include "geometry/tangents.glsl"

// A hit of the tracer, as a Point. SurfacePoint::describe in src/trace/surface.cpp writes its rows.

// Normals go back in object space, unless the rows say how to turn them.
mat3 hit_normal_matrix = mat3(1.0);
float hit_side = 1.0;
vec3 hit_towards_lamp = vec3(0.0);

float visible_side() {
  return hit_side;
}

vec3 to_object_direction(vec3 direction) {
  return unit(direction * hit_normal_matrix) * hit_side;
}

vec4 hit_row(inout int address) {
  vec4 row = texelFetch(EXTRA_SAMPLER, ivec2(address & 1023, address >> 10), 0);
  ++address;
  return row;
}

Field uv_field(vec2 uv, vec4 changes) {
  return Field(vec3(uv, 0.0), vec3(changes.xy, 0.0), vec3(changes.zw, 0.0));
}

Field visible_normal(vec3 object_normal, Point here) {
  return unit(transformed(Field(object_normal, here.object_normal.dx, here.object_normal.dy), hit_normal_matrix, vec3(0.0)));
}

Field at_neighbour(Field f, vec2 pixels) {
  return Field(stepped(f, pixels), f.dx, f.dy);
}

// The hits lie in lines of 32 pixels. Spare pixels repeat the last hit.
Point describe_hit() {
  ivec2 pixel = ivec2(gl_FragCoord.xy) - ivec2(0, int(u_hits.y));
#ifdef LONE_PIXELS
  int hit = pixel.y * 32 + pixel.x;
  const vec2 neighbour = vec2(0.0);
#else
  int hit = (pixel.y >> 1) * 16 + (pixel.x >> 1);
  vec2 neighbour = vec2(pixel & 1);
#endif
  int address = int(u_hits.x) + min(hit, int(u_hits.z) - 1) * HIT_ROWS;

  Point here;
  here.kernel = kernel_of(1.0, vec2(0.0));
  vec4 uvs = hit_row(address);
  here.uv = here.second_uv = at_neighbour(uv_field(uvs.xy, hit_row(address)), neighbour);
  here.object = here.position = here.screen = here.view_ray = constant(vec3(0.0));
  here.object_normal = constant(vec3(0.0, 0.0, 1.0));
  here.color = vec4(1.0);
  vec4 tangent = vec4(1.0, 0.0, 0.0, 1.0);
#ifdef HIT_EXTRAS
  here.second_uv = at_neighbour(uv_field(uvs.zw, hit_row(address)), neighbour);
  here.color = hit_row(address);
#endif
#ifdef HIT_FRAME
  mat4 frame;
  for (int i = 0; i < 4; ++i) frame[i] = hit_row(address);
  here.object = at_neighbour(Field(frame[0].xyz, frame[1].xyz, frame[2].xyz), neighbour);
  here.object_normal.p = frame[3].xyz;
  tangent = vec4(frame[1].w, frame[2].w, frame[3].w, frame[0].w);
#endif
#ifdef HIT_PLACE
  here.object_normal.dx = hit_row(address).xyz;
  here.object_normal.dy = hit_row(address).xyz;
  mat3x4 place;
  for (int i = 0; i < 3; ++i) place[i] = hit_row(address);
  here.position = at_neighbour(Field(place[0].xyz, place[1].xyz, place[2].xyz), neighbour);
  hit_towards_lamp = transpose(place)[3];
  vec4 ray = hit_row(address);
  here.view_ray = unit(Field(ray.xyz, here.position.dx * ray.w, here.position.dy * ray.w));
  for (int i = 0; i < 3; ++i) place[i] = hit_row(address);
  hit_normal_matrix = mat3(place);
  hit_side = place[0].w;
#endif
  here.object_normal = unit(here.object_normal);
  here.normal = visible_normal(here.object_normal.p, here);
  here.sampled = here.position.p;
#ifndef HAS_UVS
  here.uv = stand_in_uv(here.object, here.object_normal.p);
#endif
  find_tangents(here, tangent);
#ifdef MIKKTSPACE
  here.interpolated_axes = vec4(tangent.xyz, abs(tangent.w));
#endif
  return here;
}

// A cut-out is tested against the texture's finest level, so that it covers the same at any distance.
Point probing(Point here) {
  here.kernel = kernel_of(0.0, vec2(0.0));
  here.kernel.is_probing = true;
  return here;
}
