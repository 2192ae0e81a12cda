#include "noise.glsl"

// From 0 in early wood to 1 in late wood. `settings` holds the rings per unit, the distortion and the grain.
float wood(Field c, vec3 settings, uint seed) {
  float width = filter_width * footprint(c);
  // The pith is off the axis and aslant, so a flat cut shows the arches of a sawn plank.
  vec2 from_pith = c.p.yz - vec2(0.08, -0.3) - c.p.x * vec2(0.03, 0.11);
  float wander = filtered_noise(c.p * vec3(0.3, 1.1, 1.1), width, true, seed) +
                 0.12 * filtered_noise(c.p * vec3(1.2, 8.0, 8.0), 8.0 * width, true, seed + 1u);
  float age = length(from_pith) * settings.x + settings.y * wander;
  age += 0.22 * sin(1.9 * age) + 0.15 * sin(0.83 * age + 1.0);  // Good years and lean years.

  float season = fract(age);
  float blur = min(width * settings.x, 0.5);
  float late = season * season * (1.0 - smoothstep(0.9 - blur, 1.0, season)) * (1.0 + blur);
  late = mix(late, 0.28, smoothstep(0.2, 0.7, width * settings.x));

  float fibres = 0.6 * filtered_noise(c.p * vec3(2.5, 70.0, 70.0), 70.0 * width, true, seed + 2u) +
                 0.4 * filtered_noise(c.p * vec3(0.8, 19.0, 19.0), 19.0 * width, true, seed + 3u);
  return 0.12 + 0.85 * late + 0.1 * wander + 0.6 * settings.z * fibres;
}
