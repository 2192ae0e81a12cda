// Waves under a low sun, as one would write them for Shadertoy.
#define WAVES 14

const vec3 SUN = normalize(vec3(0.25, 0.1, -1.0));

// The slope of the water. Waves that are too fine to see from so far away fade out.
vec2 slope(vec2 place, float away) {
  vec2 sum;
  float frequency = 0.9;
  for (int i = 0; i < WAVES; i++) {
    vec2 heading = vec2(sin(2.4 * float(i)), cos(2.4 * float(i)));
    float phase = frequency * dot(heading, place) + 1.5708 * floor(2.0 * sqrt(frequency)) * iTime;
    sum += 0.04 * heading * cos(phase) * exp(-0.1 * away * away * frequency / iResolution.y);
    place -= 0.3 * heading * sin(phase) / frequency;
    frequency *= 1.27;
  }
  return sum;
}

vec3 sky(vec3 ray) {
  float nearness = max(dot(ray, SUN), 0.0);
  vec3 air = mix(vec3(1.0, 0.5, 0.25), vec3(0.08, 0.2, 0.5), smoothstep(-0.1, 0.5, ray.y));
  return air + vec3(1.0, 0.6, 0.25) * (0.4 * pow(nearness, 30.0) + 4.0 * pow(nearness, 1200.0));
}

void mainImage(out vec4 fragColor, in vec2 fragCoord) {
  vec3 ray = normalize(vec3((fragCoord - vec2(0.5, 0.65) * iResolution.xy) / iResolution.y, -1.1));
  vec3 color = sky(ray);
  if (ray.y < 0.0) {
    float away = -2.0 / ray.y;
    vec3 normal = normalize(vec3(-slope(away * ray.xz, away), 1.0)).xzy;
    float mirrored = 0.03 + 0.97 * pow(1.0 - abs(dot(ray, normal)), 5.0);
    vec3 bounce = reflect(ray, normal);
    color = mix(vec3(0.005, 0.04, 0.07), sky(vec3(bounce.x, abs(bounce.y), bounce.z)), mirrored);
  }
  fragColor = vec4(pow(color, vec3(1.0 / 2.2)), 1.0);
}
