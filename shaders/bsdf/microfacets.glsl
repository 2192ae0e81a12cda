// GGX microfacets with Smith's masking (Heitz, 2014). Directions are in the surface's frame, and `alpha` holds the
// squared roughness along x and y, then 1. This file is compiled as C++ too.

// The density of microfacets that face `h` is 1 / (pi alpha.x alpha.y spread^2).
float ggx_spread(vec3 h, vec3 alpha) {
  vec3 stretched = h / alpha;
  return max(dot(stretched, stretched), 1e-9f);
}

// |w.z| (1 + 2 lambda).
float ggx_masking(vec3 w, vec3 alpha) {
  return length(w * alpha);
}

// The share of all reflected light that leaves after one bounce, if the part `lost` goes on to other microfacets.
// Fdez-Aguera, "A Multiple-Scattering Microfacet Model for Real-Time Image-based Lighting", 2019.
vec3 escaping_part(vec3 f0, float weight, float lost) {
  vec3 mean_fresnel = weight * (f0 + (1.0f - f0) / 21.0f);
  return 1.0f - mean_fresnel * lost;
}
