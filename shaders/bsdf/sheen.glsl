// Estevez and Kulla, "Production Friendly Microfacet Sheen BRDF", 2017, as KHR_materials_sheen has it.
// This is also compiled as C++.

// Below this roughness the fit of the masking fails.
float sheen_alpha(float roughness) {
  return max(roughness * roughness, 0.0049f);
}

float sheen_fit(float x, float alpha) {
  float t = (1.0f - alpha) * (1.0f - alpha);
  vec3 curve = mix(vec3(21.5473f, 3.82987f, 0.19823f), vec3(25.3245f, 3.32435f, 0.16801f), t);
  vec2 line = mix(vec2(-1.9776f, -4.32054f), vec2(-1.27393f, -4.85967f), t);
  return curve.x / (1.0f + curve.y * pow(max(x, 1e-9f), curve.z)) + line.x * x + line.y;
}

// Smith's lambda.
float sheen_masking(float cosine, float roughness) {
  float alpha = sheen_alpha(roughness);
  float fit = sheen_fit(min(cosine, 1.0f - cosine), alpha);
  return exp(cosine < 0.5f ? fit : 2.0f * sheen_fit(0.5f, alpha) - fit);
}

// pi D V (n . l). `masking` is the sum of the view's and the light's.
float sheen_lobe(float n_h, float n_v, float masking, float roughness) {
  float power = 1.0f / sheen_alpha(roughness);
  return (2.0f + power) * pow(max(1.0f - n_h * n_h, 1e-9f), 0.5f * power) / (8.0f * max(n_v, 1e-4f) * (1.0f + masking));
}
