// A normal map's vectors are relative to its own coordinates, which may be generated, rotated or mirrored. These
// functions turn them into the surface's one frame (tangent, bitangent), where maps can be blended.

// The inverse, up to a positive factor.
mat2 inverse_direction(mat2 m) {
  m /= max(length(vec4(m[0], m[1])), 1e-30);
  return mat2(m[1].y, -m[0].y, -m[1].x, m[0].x) * (m[0].x * m[1].y < m[0].y * m[1].x ? -1.0 : 1.0);
}

// How far one pixel's steps in x and y go in the frame: measured in uv, or on the surface.
mat2 uv_per_pixel(Point here) {
  return mat2(here.uv.dx.xy, here.uv.dy.xy);
}

mat2 surface_per_pixel(Point here) {
  mat2x3 frame = mat2x3(here.tangent, here.bitangent);
  return mat2(here.object.dx * frame, here.object.dy * frame);
}

// The directions in the frame in which the coordinates' x and y grow.
mat2 map_axes(Field c, mat2 frame_per_pixel) {
  mat2 gradients = transpose(mat2(c.dx.xy, c.dy.xy) * inverse_direction(frame_per_pixel));
  return mat2(unit(vec3(gradients[0], 0.0)).xy, unit(vec3(gradients[1], 0.0)).xy);
}

// `green` is -1 for a map whose green points down. The result is of the same kind, so the flip is undone later.
vec4 reoriented(vec4 encoded, mat2 axes, float green) {
  vec2 flip = vec2(1.0, green);
  return vec4(axes * ((encoded.xy - 0.5) * flip) * flip + 0.5, encoded.zw);
}

float handedness(Point here) {
  return dot(cross(here.object_normal.p, here.tangent), here.bitangent) < 0.0 ? -1.0 : 1.0;
}

#ifdef MIKKTSPACE
mat3 mikktspace_axes(vec3 normal, Point here) {
  normal *= here.interpolated_axes.w;
  return mat3(here.interpolated_axes.xyz, handedness(here) * cross(normal, here.interpolated_axes.xyz), normal);
}
#endif

// `strength` holds the factors for red and green.
vec3 mapped_normal(vec3 normal, vec3 encoded, vec2 strength, Point here) {
  vec3 v = 2.0 * encoded - 1.0;
#ifdef MIKKTSPACE
  return unit(mikktspace_axes(normal, here) * (v * vec3(strength, 1.0)));
#else
  vec3 tangent = unit(here.tangent - normal * dot(normal, here.tangent));
  return unit(v.x * strength.x * tangent + v.y * strength.y * handedness(here) * cross(normal, tangent) + v.z * normal);
#endif
}

// A direction in the frame, turned anticlockwise, in object space.
vec3 along_surface(vec2 direction, float angle, Point here) {
  vec2 turned = mat2(cos(angle), sin(angle), -sin(angle), cos(angle)) * (direction + vec2(1e-6, 0.0));
  return turned.x * here.tangent + turned.y * here.bitangent;
}

// What a normal map must hold for `mapped_normal` to give this.
vec3 encoded_normal(vec3 normal, Point here) {
#ifdef MIKKTSPACE
  return 0.5 + 0.5 * unit(inverse(mikktspace_axes(here.object_normal.p, here)) * normal);
#else
  return 0.5 + 0.5 * (normal * mat3(here.tangent, here.bitangent, here.object_normal.p));
#endif
}
