float schlick_weight(float cosine) {
  float rest = clamp(1.0 - cosine, 0.0, 1.0);
  return rest * rest * rest * rest * rest;
}

float brightest(vec3 color) {
  return max(color.r, max(color.g, color.b));
}

// Beer's law.
vec3 attenuation(vec3 color, float distances) {
  return exp2(log2(clamp(color, 1e-20, 1.0)) * min(distances, 1e20));
}
