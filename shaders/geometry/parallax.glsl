// Parallax occlusion mapping, in object space. `relief_depth` is how far the relief lies below the surface, and
// `relief_strength` is that depth for black.

// A ray near the surface. After a distance s along the surface, the ray is `slope` s - `bend` s^2 deeper.
struct ReliefRay {
  vec2 pixels;  // For each unit of s.
  float slope;
  float bend;
};

ReliefRay relief_ray(Point here, vec3 direction) {
  vec3 n = here.object_normal.p;
  vec3 along = direction - n * dot(n, direction);
  float sine = max(length(along), 1e-6);
  float size = max(footprint(here.object), 1e-30);
  vec3 across_y = cross(here.object.dy / size, n);
  vec3 across_x = cross(n, here.object.dx / size);
  float area = dot(here.object.dx, across_y);
  vec2 pixels = abs(area) > 1e-7 * size ? vec2(dot(along, across_y), dot(along, across_x)) / (area * sine) : vec2(0.0);
  float curvature = dot(stepped(here.object_normal, pixels) - n, along) / sine;
  return ReliefRay(pixels, -visible_side() * dot(n, direction) / sine, 0.5 * visible_side() * curvature);
}

// The distance s at which the ray has gone `depth` deeper or, under a convex surface, comes nearest to that depth.
float distance_to_depth(ReliefRay ray, float depth) {
  float slope = max(abs(ray.slope), 0.03);
  float root = slope * slope - 4.0 * ray.bend * sign(ray.slope) * abs(depth);
  return root > 0.0 ? 2.0 * depth / (slope + sqrt(root)) : sign(depth) * slope / (2.0 * abs(ray.bend));
}

Point moved_along(Point here, vec2 pixels) {
  here.object.p = stepped(here.object, pixels);
  here.object_normal.p = unit(stepped(here.object_normal, pixels));
  here.position.p = stepped(here.position, pixels);
  here.uv.p = stepped(here.uv, pixels);
  here.second_uv.p = stepped(here.second_uv, pixels);
  return here;
}

Field narrowed(Field f, float share) {
  return Field(f.p, f.dx * share, f.dy * share);
}

// Where the view ray meets the relief, with the footprint that heights are read with, and how deep that is.
Point relief_point;
float relief_point_depth;

// From behind, the relief stands out.
float signed_depth(Point here) {
  return visible_side() * relief_depth(here);
}

Point on_relief(Point here) {
  vec3 view = to_object_direction(here.view_ray.p);
  here.kernel.to_center = vec2(0.0);
  // The walls of the relief face a viewer who sees the surface at a slant, so its footprint is too long for them.
  float share = max(abs(dot(view, here.object_normal.p)), 0.2);
  Point fine = here;
  fine.kernel.width = 1.0;
  fine.object = narrowed(here.object, share);
  fine.object_normal = narrowed(here.object_normal, share);
  fine.position = narrowed(here.position, share);
  fine.uv = narrowed(here.uv, share);
  fine.second_uv = narrowed(here.second_uv, share);

  ReliefRay ray = relief_ray(fine, view);
  ray.slope = max(ray.slope, 0.03);
  float deepest = visible_side() * relief_strength();
  // The last distance at which the ray was over the relief and the first at which it was under, each with its gap.
  vec2 over = vec2(distance_to_depth(ray, min(deepest, 0.0)), 0.0);
  vec2 under = vec2(distance_to_depth(ray, max(deepest, 0.0)), 0.0);
  float stride = (under.x - over.x) / clamp(2.0 * (under.x - over.x) * length(ray.pixels), 6.0, 160.0);
  // Strides until it is under the relief, and then halvings.
  float s = over.x;
  for (int i = 0, halvings = 0; i < 170 && halvings < 5; ++i) {
    float gap = signed_depth(moved_along(fine, ray.pixels * s)) - s * (ray.slope - ray.bend * s);
    if (gap > 0.0) over = vec2(s, gap);
    if (!(gap > 0.0)) under = vec2(s, gap);
    if (halvings > 0 || s >= under.x) ++halvings;
    s = halvings > 0 ? 0.5 * (over.x + under.x) : min(s + stride, under.x);
  }
  s = mix(over.x, under.x, over.y / max(over.y - under.y, 1e-30));
  relief_point = moved_along(fine, ray.pixels * s);
  relief_point_depth = signed_depth(relief_point);
  return moved_along(here, ray.pixels * s * share);
}

// The share of a lamp's light that gets past the relief to `relief_point`.
float relief_visibility(vec3 towards) {
  ReliefRay ray = relief_ray(relief_point, to_object_direction(towards));
  if (towards == vec3(0.0)) return 1.0;
  ray.slope = min(ray.slope, -0.03);
  float end = distance_to_depth(ray, relief_point_depth - min(visible_side() * relief_strength(), 0.0));
  float count = clamp(1.5 * end * length(ray.pixels), 8.0, 96.0);
  float softness = 0.02 * abs(relief_strength()) + 1e-30;
  float visibility = 1.0;
  for (float i = 1.0; i <= count && visibility > 0.0; ++i) {
    float s = end * i / count;
    float gap = signed_depth(moved_along(relief_point, ray.pixels * s)) - relief_point_depth - s * (ray.slope - ray.bend * s);
    visibility = min(visibility, 1.0 + gap / softness);
  }
  return max(visibility, 0.0);
}
