#include "environment/cube_faces.glsl"
#include "lights/light_table.glsl"

// Reading one shadow map; src/render/shadows/shadow_store.hpp says how they are stored. Each holds the height towards the
// lamp. Comparisons over 6x6 texels under a tent give the soft edge. Every bias is measured in texels, so none
// depends on the scene's scale.

const int MAP_ROWS = 5;
const int TAPS = 36;

struct ShadowMap {
  mat4 from_render;
  ivec2 size;
  int texels;  // Addresses.
  int layers;
};

ShadowMap shadow_map_at(int row) {
  ivec4 place = ivec4(table_row(row + 4));
  return ShadowMap(mat4(table_row(row), table_row(row + 1), table_row(row + 2), table_row(row + 3)), place.xy, place.z * 64, place.w * 64);
}

float shadow_word(sampler2DArray store, int address) {
  return texelFetch(store, ivec3(address & 4095, address >> 12 & 255, address >> 20), 0).r;
}

// A texel's width at a point, in render space. Behind a lamp it is negative.
float texel_at(ShadowMap map, vec3 point, vec3 towards) {
  mat4 rows = transpose(map.from_render);
  return dot(rows[3], vec4(point, 1.0)) / max(abs(dot(rows[2].xyz, towards)), 1e-30);
}

// A surface as a map sees it.
struct Receiver {
  vec3 place;   // In texels, and its height.
  vec2 slope;   // Of that height.
  float true_height;  // Of the surface itself there, if the point was lifted off it.
  float scale;  // From a difference in height to texels.
};

Receiver receiver_on(ShadowMap map, vec3 point, Field surface, float texel) {
  vec4 h = map.from_render * vec4(point, 1.0);
  vec3 place = h.xyz / max(h.w, 1e-30);
  vec4 dx = map.from_render * vec4(unit(surface.dx), 0.0);
  vec4 dy = map.from_render * vec4(unit(surface.dy), 0.0);
  vec4 foot = map.from_render * vec4(surface.p, 1.0);
  foot.xyz /= max(foot.w, 1e-30);
  vec3 normal = unit(cross(unit(dx.xyz - foot.xyz * dx.w), unit(dy.xyz - foot.xyz * dy.w)));
  vec2 slope = normal.xy * (normal.z < 0.0 ? 1.0 : -1.0) / max(abs(normal.z), 1e-3);
  float scale = h.w * h.w / (texel * length(transpose(map.from_render)[2].xyz));
  return Receiver(place, slope, foot.z + dot(slope, place.xy - foot.xy), scale);
}

float steepness_of(Receiver receiver) {
  return length(vec3(receiver.slope * receiver.scale, 1.0));
}

// The receiver slides within its own plane, or it might end up under its own surface.
void keep_on_map(ShadowMap map, inout Receiver receiver) {
  vec2 kept = clamp(receiver.place.xy, vec2(3.0), max(vec2(map.size) - 3.0, 3.0));
  float climb = dot(receiver.slope, kept - receiver.place.xy);
  receiver.place = vec3(kept, receiver.place.z + climb);
  receiver.true_height += climb;
}

// The lowest and the highest height around the receiver, in texels above it. The cells' arrays follow the texels,
// which have this many words each; see src/render/shadows/height_cells.hpp.
vec2 heights_around(sampler2DArray store, ShadowMap map, Receiver receiver, int texel_words, int array) {
  ivec2 cells = (map.size + 3) >> 2;
  ivec2 cell = clamp(ivec2(receiver.place.xy) >> 2, ivec2(0), max(cells - 1, 0));
  int address = map.texels + texel_words * map.size.x * map.size.y + 2 * ((array * cells.y + cell.y) * cells.x + cell.x);
  return (vec2(shadow_word(store, address), shadow_word(store, address + 1)) - receiver.place.z) * receiver.scale;
}

struct Tap {
  vec2 offset;
  float weight;  // 0 off the map.
  int index;
};

Tap tap_of(ShadowMap map, Receiver receiver, int number) {
  vec2 texel = floor(receiver.place.xy - 2.5) + vec2(number % 6, number / 6);
  vec2 offset = texel + 0.5 - receiver.place.xy;
  vec2 on_map = clamp(texel, vec2(0.0), vec2(max(map.size - 1, 0)));
  float weight = (3.0 - abs(offset.x)) * (3.0 - abs(offset.y)) / 81.0;
  return Tap(offset, on_map == texel ? weight : 0.0, int(on_map.y) * map.size.x + int(on_map.x));
}

// The height above which a surface blocks a tap: the receiver's height, or its plane's at the tap if that is
// higher.
float least_blocking_height(Receiver receiver, Tap tap, float ignored_texels) {
  return receiver.place.z + (clamp(dot(receiver.slope, tap.offset) * receiver.scale, 0.0, 40.0) + ignored_texels + 0.5) / receiver.scale;
}

// The light that comes through the translucent surfaces above `height`. A flat receiver needs no bias, so every
// surface above its true plane counts.
float transmittance(sampler2DArray store, ShadowMap map, Receiver receiver, Tap tap, float height, bool is_flat) {
  float passed = 1.0;
#ifdef SHADOW_LAYERS
  float scale = receiver.scale;
  if (is_flat) {
    height = receiver.true_height + dot(receiver.slope, tap.offset) + 0.03 * steepness_of(receiver) / scale;
    scale *= 16.0;
  }
  int address = map.layers + 2 * int(shadow_word(store, map.layers + tap.index));
  for (bool more = map.layers > 0 && address > map.layers; more; address += 2) {
    float share = clamp((shadow_word(store, address) - height) * scale, 0.0, 1.0);
    passed *= 1.0 - share * shadow_word(store, address + 1);
    more = share > 0.0;
  }
#endif
  return passed;
}

bool is_plane(Point here) {
  return footprint(here.normal) < 1e-5 && dot(here.normal.p, unit(cross(unit(here.position.dx), unit(here.position.dy)))) > 0.9999;
}

vec3 facet_normal(Field position, vec3 side) {
  vec3 facet = unit(cross(unit(position.dx), unit(position.dy)));
  return dot(facet, side) < 0.0 ? -facet : facet;
}

// On a coarse mesh, a triangle may face away from the lamp while its smooth normal still catches some light. Its own
// neighbours would then cast a jagged edge on it, so blockers within a chord of the curved surface do not count.
float chord_length(Field position, Field normal, float turned_away) {
  return footprint(position) / max(footprint(normal), 1e-12) * (0.5 + 2.0 * turned_away);
}
