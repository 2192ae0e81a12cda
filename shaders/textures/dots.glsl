// How much of the filter the dots cover. `settings` holds the radius, the softness and the stagger.
float dots(Field c, float filter_width, bool solid, vec3 settings) {
  vec3 p = c.p + vec3(settings.z * mod(floor(c.p.y), 2.0), 0.0, 0.0);
  vec3 offset = (fract(p) - 0.5) * vec3(1.0, 1.0, solid ? 1.0 : 0.0);
  float inside = settings.x - length(offset);
  float width = filter_width * length(vec2(dot(unit(offset), c.dx), dot(unit(offset), c.dy)));
  float soft = settings.x * settings.y;
  float covered = clamp((inside + 0.5 * width) / (soft + width + 1e-20), 0.0, 1.0);
  covered = mix(covered, smoothstep(0.0, 1.0, covered), soft / (soft + width + 1e-20));

  float radius = settings.x - 0.5 * soft;
  float mean = PI * radius * radius * (solid ? 4.0 / 3.0 * radius : 1.0);
  return mix(covered, mean, smoothstep(0.25, 0.8, filter_width * footprint(c)));
}
