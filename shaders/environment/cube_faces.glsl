// The faces of a cubemap. This file is compiled as C++ too; see layouts.glsl.

// Faces are numbered posx, negx, posy, negy, posz, negz: OpenGL's cubemap table, read at (x, y, -z).
int face_of(vec3 d) {
  vec3 size = abs(d);
  if (size.x >= size.y && size.x >= size.z) return d.x > 0.0f ? 0 : 1;
  if (size.y >= size.z) return d.y > 0.0f ? 2 : 3;
  return d.z < 0.0f ? 4 : 5;
}

// The vector's parts to the right, upwards and ahead, for someone who looks at the face.
vec3 to_face(int face, vec3 d) {
  float side = (face & 1) == 0 ? 1.0f : -1.0f;
  return face < 2 ? vec3(side * d.z, d.y, side * d.x)
       : face < 4 ? vec3(d.x, side * d.z, side * d.y)
                  : vec3(side * d.x, d.y, -side * d.z);
}
