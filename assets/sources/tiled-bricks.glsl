// Takes both halves of a brick that crosses the picture's edge from the same brick, so that the picture tiles.
vec4 texture_color(vec3 p) {
  float shift = 0.125 * mod(floor(8.0 * p.y), 2.0);
  return wall(vec2(fract(p.x + shift) - shift, p.y));
}
