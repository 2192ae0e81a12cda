#include "noise.glsl"

// From 0 in early wood to 1 in late wood. `settings` holds the rings per unit, the distortion and the grain. `pith`
// is the way from the trunk's middle to where c is 0, and `phases` hold the age there, modulo the three periods.
float wood(Field c, float filter_width, vec3 settings, vec2 pith, vec3 phases, NoiseStart noises[4]) {
  float width = filter_width * footprint(c);
  // The pith is aslant, so a flat cut shows the arches of a sawn plank.
  vec2 across = c.p.yz - c.p.x * vec2(0.03, 0.11);
  float outward = dot(2.0 * pith + across, across) / (length(pith + across) + length(pith));
  float wander = filtered_noise(c.p * vec3(0.3, 1.1, 1.1), width, true, noises[0]) +
                 0.12 * filtered_noise(c.p * vec3(1.2, 8.0, 8.0), 8.0 * width, true, noises[1]);
  float age = outward * settings.x + settings.y * wander;
  age += phases.x + 0.22 * sin(1.9 * age + phases.y) + 0.15 * sin(0.83 * age + phases.z);  // Good years and lean years.

  float season = fract(age);
  float blur = min(width * settings.x, 0.5);
  float late = season * season * (1.0 - smoothstep(0.9 - blur, 1.0, season)) * (1.0 + blur);
  late = mix(late, 0.28, smoothstep(0.2, 0.7, width * settings.x));

  float fibres = 0.6 * filtered_noise(c.p * vec3(2.5, 70.0, 70.0), 70.0 * width, true, noises[2]) +
                 0.4 * filtered_noise(c.p * vec3(0.8, 19.0, 19.0), 19.0 * width, true, noises[3]);
  return 0.12 + 0.85 * late + 0.1 * wander + 0.6 * settings.z * fibres;
}
