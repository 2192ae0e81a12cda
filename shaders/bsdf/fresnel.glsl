// This file is compiled as C++ too.

float schlick_weight(float cosine) {
  float rest = clamp(1.0f - cosine, 0.0f, 1.0f);
  return rest * rest * rest * rest * rest;
}

float brightest(vec3 color) {
  return max(color.r, max(color.g, color.b));
}
