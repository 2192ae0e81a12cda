#include "point.glsl"
#include "placement.glsl"
#include "generated"

layout(location = 0) in vec3 a_position;
layout(location = 1) in vec3 a_normal;
layout(location = 2) in vec4 a_tangent;
layout(location = 3) in vec2 a_uv;
layout(location = 4) in vec2 a_second_uv;
layout(location = 5) in vec4 a_color;

// The viewer's place (w = 1) or, in an orthographic view, the direction towards it (w = 0).
uniform vec4 viewer;

uniform mat4 object_from_mesh;
uniform mat3 object_normal_from_mesh;
uniform mat4 clip_from_render;  // For this tile and this sample.
uniform mat4 picture_from_render;  // To pixels from the centre.

out vec3 v_object;
out vec3 v_position;
out vec3 v_normal;
// These two follow from the others, but on a CPU a varying is cheaper than the uniforms that it would take.
out vec3 v_render_normal;
out vec3 v_ray;
out vec4 v_tangent;
out vec4 v_uvs;
out vec4 v_color;
out vec3 v_corner;

#ifdef VERTEX_LIGHTING
out vec3 v_diffuse[2];
out vec3 v_specular[2];
#endif

#if defined(POINTS) || defined(LINES)
uniform mat3 pixel_axes;  // One pixel to the right and upwards at a depth of 1, and the way back to the viewer.
uniform float sprite_size;

// Spreads the four vertices of a point or a line into a quad that faces the viewer.
void spread_out() {
  vec2 corner = vec2(gl_VertexID & 1, gl_VertexID >> 1 & 1) - 0.5;
  vec4 center = picture_from_render * vec4(v_position, 1.0);
#ifdef LINES
  vec4 along = picture_from_render * render_from_object * object_from_mesh * vec4(a_tangent.xyz, 0.0);
  vec2 way = unit(vec3(along.xy * center.w - center.xy * along.w, 0.0)).xy;
  corner = vec2(-way.y, way.x) * corner.y;
#endif
  vec3 offset = pixel_axes * vec3(corner * sprite_size * center.w, 0.0);
  v_position += offset;
  v_object += inverse(mat3(render_from_object)) * offset;
  v_corner = vec3(corner, 0.0);
#ifndef HAS_NORMALS
  v_normal = to_object_normal(pixel_axes[2]);
#endif
#ifdef SPRITE_UVS
  v_uvs = corner.xyxy + 0.5;
#endif
}
#endif

void describe_vertex() {
  vec4 in_picture = picture_from_render * vec4(v_position, 1.0);
  here.object = constant(v_object);
  here.object_normal = constant(v_normal);
  here.position = constant(v_position);
  here.normal = constant(to_render_normal(v_normal));
  here.view_ray = constant(unit(v_position * viewer.w - viewer.xyz));
  here.screen = constant(vec3(in_picture.xy / in_picture.w / picture_size + 0.5, 0.0));
  here.color = v_color;
#ifdef HAS_UVS
  here.uv = constant(vec3(v_uvs.xy, 0.0));
#else
  here.uv = stand_in_uv();
#endif
  here.second_uv = constant(vec3(v_uvs.zw, 0.0));
}

void main() {
  v_object = (object_from_mesh * vec4(a_position, 1.0)).xyz;
  v_position = (render_from_object * vec4(v_object, 1.0)).xyz;
  v_normal = unit(object_normal_from_mesh * a_normal);
  v_tangent = vec4(mat3(object_from_mesh) * a_tangent.xyz, a_tangent.w * sign(determinant(object_normal_from_mesh)));
  v_uvs = vec4(a_uv, a_second_uv);
  v_color = a_color;
  v_corner = vec3(equal(ivec3(gl_VertexID % 3), ivec3(0, 1, 2)));
#if defined(POINTS) || defined(LINES)
  spread_out();
#endif
  describe_vertex();

#ifdef DISPLACED
  v_position += mat3(render_from_object) * v_normal * displacement();
#endif
#ifdef VERTEX_LIGHTING
  for (int side = 0; side < 2; ++side) {
    PhongLight light = phong_light(side == 0 ? here.normal.p : -here.normal.p);
    v_diffuse[side] = light.diffuse;
    v_specular[side] = light.specular;
  }
#endif
  v_render_normal = render_normal_from_object * v_normal;
  v_ray = v_position * viewer.w - viewer.xyz;
  gl_Position = clip_from_render * vec4(v_position, 1.0);
}
