// `pith` is the way from the trunk's middle to where p is 0. The trunk is aslant, so a flat cut shows the arches of
// a sawn plank.
float from_pith(vec3 p, vec2 pith) {
  vec2 across = p.yz - p.x * vec2(0.03, 0.11);
  return dot(2.0 * pith + across, across) / (length(pith + across) + length(pith));
}

// From 0 in early wood to 1 in late wood. `settings` holds the rings per unit, the distortion and the grain. `ages` are
// the rings' count and the phases of two cycles of good and lean years. `noises` run from coarse to fine, then medium.
float wood(float width, vec3 settings, vec3 ages, vec4 noises) {
  float wander = noises.x + 0.12 * noises.y;
  ages += settings.y * wander * vec3(1.0, 1.9, 0.83);
  float season = fract(ages.x + 0.22 * sin(ages.y) + 0.15 * sin(ages.z));
  float blur = min(width * settings.x, 0.5);
  float late = season * season * (1.0 - smoothstep(0.9 - blur, 1.0, season)) * (1.0 + blur);
  late = mix(late, 0.28, smoothstep(0.2, 0.7, width * settings.x));
  return 0.12 + 0.85 * late + 0.1 * wander + 0.6 * settings.z * (0.6 * noises.z + 0.4 * noises.w);
}

// Rings cannot tile, so these ages grow as three `waves` do. They crowd and spread once in each period, which leaves
// room for arches. `turns` is the place in the period.
vec3 tiling_ages(vec3 p, mat3 waves, vec3 across, vec2 turns) {
  return (p + across * 0.1 * sin(2.0 * PI * turns.y + 0.2 * sin(2.0 * PI * turns.x))) * waves;
}
