// Paints the arcade and the wall behind it. p is the world position; all four sides are alike.

const vec3 CREAM = vec3(0.85, 0.74, 0.56);
const vec3 BRICK = vec3(0.5, 0.13, 0.06);
const vec3 BLUE = vec3(0.02, 0.17, 0.33);

// `p` is measured from the floor under the middle of the nearest arch.
vec3 arcade(vec2 p) {
  vec2 from_arch = p - vec2(0.0, 2.5);
  float radius = length(from_arch);
  if (radius < 1.68) return mod(floor(atan(from_arch.y, from_arch.x) / radians(12.0)), 2.0) < 0.5 ? CREAM : BRICK;
  if (radius < 1.73) return 0.5 * CREAM;
  if (p.y > 4.27) return abs(fract(p.x * 4.0) - 0.5) + 4.0 * abs(p.y - 4.4) < 0.45 ? CREAM : BLUE;
  float medallion = distance(p, vec2(1.5, 3.85));
  return medallion < 0.07 ? CREAM : medallion < 0.2 ? BLUE : medallion < 0.24 ? CREAM : vec3(0.82, 0.6, 0.34);
}

vec3 back_wall(vec2 p, bool has_door) {
  float opening = length(vec2(p.x, max(p.y - 2.1, 0.0))) - (has_door ? 0.75 : 0.5);
  if (!has_door) opening = max(opening, 1.45 - p.y);
  vec2 lattice = abs(fract(vec2(p.x + p.y, p.x - p.y) * 3.5) - 0.5);
  if (opening < 0.0 && has_door) return vec3(0.02, 0.2, 0.22) * (fract(p.x * 4.0) < 0.1 ? 0.3 : 1.0);
  if (opening < 0.0) return max(lattice.x, lattice.y) > 0.38 ? vec3(0.25, 0.12, 0.05) : vec3(0.012);
  if (opening < 0.12) return CREAM;
  if (p.y < 1.05) return (lattice.x < 0.25) == (lattice.y < 0.25) ? BLUE : vec3(0.6, 0.68, 0.62);
  return p.y < 1.15 ? BLUE : vec3(0.8, 0.4, 0.18);
}

vec4 texture_color(vec3 p) {
  vec2 plan = abs(p.xz);
  float along = min(plan.x, plan.y);
  float bay = round(along / 3.0);
  vec2 in_bay = vec2(abs(along - 3.0 * bay), p.y);
  vec3 color = max(plan.x, plan.y) < 11.0 ? arcade(in_bay) : back_wall(in_bay, mod(bay, 2.0) < 0.5);
  return vec4(color * (0.82 + 0.3 * stain(p * vec3(1.5, 0.6, 1.5)).r), 1.0);
}
