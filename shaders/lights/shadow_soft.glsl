#include "lights/shadow_map.glsl"

// Percentage-closer filtering (Reeves, Salesin and Cook, 1987), with the receiver moved along its normal. A map that
// `ends_with_receivers` is taken to go on past its edges, where a pixel's centre may lie.
float soft_visibility(sampler2DArray store, ShadowMap map, bool ends_with_receivers, vec3 towards, Field normal, Point here) {
  float texel = texel_at(map, here.position.p, towards);
  vec3 facet = facet_normal(here.position, towards);
  Receiver receiver = receiver_on(map, here.position.p + 1.5 * texel * facet, here.position, texel);
  float chord = dot(facet, normal.p) < 0.0 ? chord_length(here.position, normal, dot(facet, towards)) / texel : 0.0;
  chord = min(chord, ends_with_receivers ? 64.0 : 0.5 * float(map.size.x));
  if (ends_with_receivers) keep_on_map(map, receiver);

  vec2 middle = 0.5 * vec2(map.size);
  bool is_on_map = map.size.x > 0 && texel > 0.0 && all(lessThan(abs(receiver.place.xy - middle), middle + 3.0));
  vec2 around = heights_around(store, map, receiver, 1, 0) - chord;
  bool is_dark = is_on_map && around.x > 42.0;
#ifdef SHADOW_LAYERS
  float lowest_blocker = -6.0 * steepness_of(receiver);
#else
  const float lowest_blocker = 0.5;
#endif
  float blocked = is_dark ? 1.0 : 0.0;
  for (int i = is_on_map && !is_dark && around.y > lowest_blocker ? 0 : TAPS; i < TAPS; ++i) {
    Tap tap = tap_of(map, receiver, i);
    float height = least_blocking_height(receiver, tap, chord);
    float open = 1.0 - clamp((shadow_word(store, map.texels + tap.index) - height) * receiver.scale, 0.0, 1.0);
    blocked += tap.weight * (1.0 - open * transmittance(store, map, receiver, tap, height, is_plane(here)));
  }
  return max(1.0 - blocked, 0.0);
}
