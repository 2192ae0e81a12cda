// The objects in a flat mirror, premultiplied.

#ifdef MIRROR_HEIGHTS
// A bump or a rough surface moves a reflection by as much as the object is far from the mirror. That distance is found
// as the blockers of a soft shadow are: from a wide search, then narrower ones.
vec4 mirror_image(Field ray, float roughness, Point here) {
  vec3 start = stepped(here.position, here.kernel.to_center);
  vec3 up = mirror_normal();
  vec3 plain = reflect(here.view_ray.p, up);
  float cosine = max(dot(plain, up), 0.02);
  float spread = min(3.0 * roughness * roughness, 1.5);
  float search = max(spread, distance(ray.p, plain));
  float height = 0.5;  // h / (1 + h), so that far things do not outweigh near ones.
  float reach = 1.0;
  for (int i = 0; i < 3; ++i) {
    vec2 found = mirror_heights(start + reach * ray.p, reach * search).ra;
    height = (found.x + 0.002 * height) / (found.y + 0.002);
    reach = height / (max(1.0 - height, 1e-3) * cosine);
  }

  // At a slant, the lobe is narrow from side to side.
  vec3 point = start + reach * ray.p;
  float blur = reach * spread;
  float thin = max(cosine, 0.25);
  vec3 side = unit(cross(ray.p, up + vec3(1e-4, 2e-4, 3e-4)));
  mat2x3 ellipse = mat2x3(thin * side, cross(ray.p, side)) * blur;
  float width = max(0.5 * blur * sqrt(thin), reach * footprint(ray));
  int taps = blur > 0.0 ? SPIRAL_TAPS : 1;
  vec4 sum = vec4(0.0);
  for (int i = 0; i < taps; ++i) sum += mirror_color(point + ellipse * spiral_tap(i), width);
  return sum / float(taps);
}
#else
vec4 mirror_image(Field ray, float roughness, Point here) {
  return mirror_color(stepped(here.position, here.kernel.to_center), 0.0);
}
#endif
