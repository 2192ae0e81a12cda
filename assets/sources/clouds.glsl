// A layer of clouds over the clear sky. p is the position in an equirect panorama.

vec4 texture_color(vec3 p) {
  vec2 angles = (p.xy - 0.5) * radians(vec2(360.0, 180.0));
  vec3 d = vec3(sin(angles.x) * cos(angles.y), sin(angles.y), -cos(angles.x) * cos(angles.y));
  vec2 overhead = 0.9 * d.xz / (abs(d.y) + 0.3);
  float depth = billows(vec3(overhead, 0.0)).r;
  float towards_sun = billows(vec3(overhead + vec2(-0.04, 0.04), 0.0)).r;
  vec3 cloud = mix(vec3(0.62, 0.67, 0.78), vec3(1.0, 0.97, 0.92), clamp(0.7 + 5.0 * (depth - towards_sun), 0.0, 1.0));
  vec3 sky = clear_sky(p).rgb;
  sky *= mix(vec3(0.75, 1.05, 1.3), vec3(1.05, 1.0, 0.9), smoothstep(0.2, 0.9, sky.g));
  return vec4(max(sky, mix(sky, cloud, smoothstep(0.25, 0.45, depth))), 1.0);
}
