// The rays that leave a surface, with their footprints.

// Towards an outline, a bent ray's footprint grows long and thin. Filtering over its whole length in every
// direction would smear the map, and at the very rim bring in a sun from anywhere.
Field narrowed(Field ray) {
  float length2 = max(max(dot(ray.dx, ray.dx), dot(ray.dy, ray.dy)), 1e-30);
  float roundness = max(length(cross(ray.dx, ray.dy)) / length2, 0.3);
  float shrink = sqrt(roundness / (1.0 + roundness * length2 * 64.0));
  return Field(ray.p, ray.dx * shrink, ray.dy * shrink);
}

vec3 bent(vec3 ray, vec3 normal, float eta) {
  vec3 refracted = refract(ray, normal, eta);
  return refracted == vec3(0.0) ? reflect(ray, normal) : refracted;
}

Field refracted_ray(Field i, Field n, float ior) {
  vec3 r = bent(i.p, n.p, 1.0 / ior);
  return narrowed(Field(r, bent(i.p + i.dx, n.p + n.dx, 1.0 / ior) - r, bent(i.p + i.dy, n.p + n.dy, 1.0 / ior) - r));
}

Field reflected_ray(Field i, Field n) {
  float along = dot(n.p, i.p);
  return narrowed(Field(i.p - 2.0 * along * n.p,
                        i.dx - 2.0 * ((dot(n.dx, i.p) + dot(n.p, i.dx)) * n.p + along * n.dx),
                        i.dy - 2.0 * ((dot(n.dy, i.p) + dot(n.p, i.dy)) * n.p + along * n.dy)));
}
