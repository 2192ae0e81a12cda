// A strip of six faces, each with its name and an arrowhead at its top.

// Each letter is one stroke on a grid 4 wide and 6 high; a pair of digits is x and y. -1 ends it.
const int STROKES[99] = int[](
    0, 6, 36, 45, 44, 33, 3, -1, -1, -1, -1,      // P
    10, 1, 5, 16, 36, 45, 41, 30, 10, -1, -1,     // O
    0, 30, 41, 42, 33, 13, 4, 5, 16, 46, -1,      // S
    0, 6, 40, 46, -1, -1, -1, -1, -1, -1, -1,     // N
    40, 0, 3, 33, 3, 6, 46, -1, -1, -1, -1,       // E
    46, 16, 5, 1, 10, 40, 43, 23, -1, -1, -1,     // G
    0, 46, 23, 6, 40, -1, -1, -1, -1, -1, -1,     // X
    6, 23, 20, 23, 46, -1, -1, -1, -1, -1, -1,    // Y
    6, 46, 0, 40, -1, -1, -1, -1, -1, -1, -1);    // Z

const vec3 TINTS[6] = vec3[](vec3(0.84, 0.27, 0.24), vec3(0.13, 0.62, 0.66), vec3(0.3, 0.64, 0.3),
                             vec3(0.66, 0.33, 0.68), vec3(0.22, 0.42, 0.82), vec3(0.88, 0.62, 0.14));

float to_letter(int letter, vec2 p) {
  float nearest = 9.0;
  for (int i = 11 * letter; STROKES[i + 1] >= 0; ++i) {
    vec2 start = vec2(STROKES[i] / 10, STROKES[i] % 10);
    vec2 line = vec2(STROKES[i + 1] / 10, STROKES[i + 1] % 10) - start;
    nearest = min(nearest, distance(p, start + line * clamp(dot(p - start, line) / dot(line, line), 0.0, 1.0)));
  }
  return nearest;
}

vec4 texture_color(vec3 p) {
  int face = int(p.x * 6.0);
  vec2 uv = vec2(fract(p.x * 6.0), p.y);
  vec2 text = (uv - vec2(0.5, 0.47)) * 29.0 + vec2(11.0, 3.0);
  int place = int(clamp(floor((text.x + 1.0) / 6.0), 0.0, 3.0));
  int letter = place == 3 ? 6 + face / 2 : place + 3 * (face % 2);
  bool is_ink = to_letter(letter, text - vec2(6 * place, 0)) < 0.6 || (uv.y > 0.72 && abs(uv.x - 0.5) < 0.85 - uv.y);

  vec2 edge = abs(uv - 0.5);
  vec2 cell = floor(uv * 8.0);
  float shade = max(edge.x, edge.y) > 0.485 ? 0.45 : 1.0 - 0.1 * mod(cell.x + cell.y, 2.0);
  return vec4(is_ink ? vec3(1.0) : TINTS[face] * shade, 1.0);
}
