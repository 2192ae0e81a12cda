// Blue at 0, then cyan, green, yellow, orange, red and magenta at each whole number, and white from 7 on.
vec3 color_scale(float value) {
  const vec3 colors[8] = vec3[](vec3(0.0, 0.0, 1.0), vec3(0.0, 1.0, 1.0), vec3(0.0, 0.8, 0.0), vec3(1.0, 1.0, 0.0),
                                vec3(1.0, 0.5, 0.0), vec3(1.0, 0.0, 0.0), vec3(1.0, 0.0, 1.0), vec3(1.0));
  vec3 color = colors[0];
  for (int i = 1; i < 8; ++i) color = mix(color, colors[i], clamp(value - float(i - 1), 0.0, 1.0));
  return color;
}
