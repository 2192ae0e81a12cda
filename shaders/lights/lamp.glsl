// How a point or spot lamp fades with distance and towards its cone's edge, as in glTF's KHR_lights_punctual. This
// file is compiled as C++ too. The numbers are those of PackedLamp in src/plan/lights.hpp.
float lamp_strength(vec4 cone, float per_range2, float falloff, vec3 towards, float distance2) {
  float in_cone = clamp(cone.w - dot(vec3(cone), towards), 0.0f, 1.0f);
  float reach = distance2 * per_range2;
  return in_cone * in_cone * (falloff > 0.0f ? falloff / distance2 : 1.0f) * max(1.0f - reach * reach, 0.0f);
}
