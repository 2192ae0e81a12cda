#include "lights/shadow_map.glsl"

// For a lamp beyond the walls of a room. A soft edge, or any bias, would let light in where a wall meets the floor.
// So here each texel holds its surface's whole plane, and the edge hardens towards such a contact.
float indoor_visibility(sampler2DArray store, ShadowMap map, vec3 towards, Point here) {
  // Nothing lies between the point and the viewer, so a step towards the viewer cannot lead through a wall.
  float texel = texel_at(map, here.sampled, towards);
  vec3 facet = facet_normal(here.position, -here.view_ray.p);
  Receiver receiver = receiver_on(map, here.sampled + texel * (0.04 * facet - 0.1 * here.view_ray.p), here.position, texel);
  keep_on_map(map, receiver);
  vec3 own_normal = unit(vec3(receiver.slope * receiver.scale, 1.0));
  float own_steepness = steepness_of(receiver);

  float chord = 0.0;
  bool is_dark = false;
#if !defined(POINTS) && !defined(LINES)
  float facing = dot(facet, towards);
  if (dot(here.normal.dx, here.position.dx) + dot(here.normal.dy, here.position.dy) > 1e-5 * footprint(here.position)) {
    chord = min(chord_length(here.position, here.normal, max(-facing, 0.0)) / texel, 64.0) * (1.0 - rise(0.0, 0.2, facing));
  } else {
    // A surface that does not bulge shadows itself once it faces away. The test is a little early, or rounding
    // would decide.
    is_dark = facing < 0.004;
  }
#endif

  // From 0 to 1: how near a wall comes. Walls that are too steep for the texels to show are listed apart.
  float reach = 4.5 * own_steepness;
  vec2 walls = heights_around(store, map, receiver, 3, 1);
  float contact = walls.y > 0.0 ? 1.0 - rise(1.0, 3.0, walls.x / (4.0 + reach)) : 0.0;

  vec2 around = heights_around(store, map, receiver, 3, 0);
  is_dark = is_dark || (map.size.x > 0 && around.x > 24.0 + reach + chord);
  float blocked = is_dark ? 1.0 : 0.0;
  float walled = 0.0;
  for (int i = map.size.x > 0 && !is_dark && around.y > -reach ? 0 : TAPS; i < TAPS; ++i) {
    Tap tap = tap_of(map, receiver, i);
    int address = map.texels + 3 * tap.index;
    float top = shadow_word(store, address);
    bool is_wall = (floatBitsToUint(top) & 1u) != 0u;
    float rise_to_tap = (top - receiver.place.z) * receiver.scale - (is_wall ? 0.0 : chord);
    vec2 slope = vec2(shadow_word(store, address + 1), shadow_word(store, address + 2)) * receiver.scale;
    float own_rise = dot(receiver.slope, tap.offset) * receiver.scale;
    // A surface blocks if it lies above the receiver's plane, and the receiver lies behind its plane. Along one
    // curved surface only one of the two holds, so next to no bias is needed; for a wall at an angle, none.
    float behind = rise_to_tap - dot(slope, tap.offset);
    float gap = min(rise_to_tap - min(own_rise, 40.0), behind);
    float blocks = rise_to_tap - own_rise > 24.0 ? 1.0 : clamp(2.0 * gap - 0.5, 0.0, 1.0);
    float steepness = sqrt(1.0 + dot(slope, slope));
    float seals = is_wall && gap > 0.0 && dot(own_normal, vec3(slope, 1.0)) < 0.94 * steepness ? 1.0 : blocks;
    float nearness = 1.0 - rise(4.3, 7.0, max(behind, rise_to_tap) / (min(steepness, 6.0) + own_steepness));
    contact = max(contact, is_wall ? seals * nearness : 0.0);
    walled += tap.weight * seals;

    float height = least_blocking_height(receiver, tap, chord + 0.5);
    blocked += tap.weight * (1.0 - (1.0 - blocks) * transmittance(store, map, receiver, tap, height, is_plane(here)));
  }
  // In a corner, a few taps may be all that lie inside the room.
  return max(1.0 - blocked, 0.0) * (1.0 - contact * rise(0.0, 0.03, walled));
}
