#include "reference/props.hpp"

#include <algorithm>

namespace texrender::reference {
namespace {

Material opaque_material(Random& random) {
  return {.color = random.vector(0.3, 1), .unlit = random.chance(0.1), .double_sided = random.chance(0.3)};
}

Material translucent_material(Random& random) {
  // Strong colours, so that a wrong order shows.
  Material material{.color = random.vector(0, 0.6), .unlit = random.chance(0.3)};
  material.color[random.whole(0, 2)] = 1;
  material.double_sided = random.chance(0.6);
  material.opacity = random.between(0.2, 0.8);
  return material;
}

Material cutout_material(Random& random) {
  return {.color = random.vector(0.3, 1), .double_sided = random.chance(0.75), .cutout_cells = 3};
}

Shape any_shape(Random& random) {
  return random.one_of({Shape::Sphere, Shape::Box, Shape::Pane, Shape::Cylinder});
}

Object shape_within(Random& random, Shape shape, double radius, const Material& material) {
  dvec3 size = shape == Shape::Sphere && random.chance(0.5) ? dvec3(1) : random.vector(0.35, 1);
  const double longest_chord = shape == Shape::Sphere ? std::max({size.x, size.y, size.z})
                               : shape == Shape::Pane ? glm::length(dvec2(size))
                                                      : glm::length(size);
  size *= 2 * radius / longest_chord;
  Object object = sized_object(random, shape, size, material);
  object.rotation = random.vector(-180, 180);
  if (random.chance(0.3)) object.rotation.x = object.rotation.z = 0;
  if (random.chance(0.1)) object.scale.x *= -1;
  return object;
}

/// No order of whole objects draws these correctly.
Object crossing_panes(Random& random, double radius) {
  Object group{.rotation = random.vector(-40, 40)};
  const int count = random.whole(2, 3);
  for (int i = 0; i < count; ++i) {
    Object pane = shape_within(random, Shape::Pane, 0.9 * radius, translucent_material(random));
    pane.rotation = {0, 180.0 * i / count + random.between(-15, 15), 0};
    pane.position = random.vector(-0.05, 0.05) * radius;
    group.children.push_back(pane);
  }
  return group;
}

Object ball_with_contents(Random& random, double radius) {
  Object ball = sized_object(random, Shape::Sphere, dvec3(2 * radius), translucent_material(random));
  const Material material = random.chance(0.5) ? translucent_material(random) : opaque_material(random);
  Object contents = shape_within(random, any_shape(random), 0.6 * radius, material);
  contents.position = random.vector(-0.15, 0.15) * radius;
  return {.children = {ball, contents}};
}

/// Nearly level, so that its pale shadow is broad.
Object awning(Random& random, double radius) {
  Object pane = shape_within(random, Shape::Pane, radius, translucent_material(random));
  pane.rotation = {random.between(-80, -55), random.between(0, 360), 0};
  return pane;
}

Object see_through_within(Random& random, double radius) {
  switch (random.whole(0, 5)) {
    case 0: return crossing_panes(random, radius);
    case 1: return ball_with_contents(random, radius);
    case 2: return shape_within(random, Shape::Pane, radius, cutout_material(random));
    case 3: return awning(random, radius);
    default: {
      const Material material = random.chance(0.3) ? cutout_material(random) : translucent_material(random);
      return shape_within(random, any_shape(random), radius, material);
    }
  }
}

/// The group's uneven scale shears what is turned inside it. Nothing grows.
Object nested(Random& random, Object object, double radius) {
  object.position = random.vector(-0.05, 0.05) * radius;
  return {.rotation = random.vector(-60, 60), .scale = random.vector(0.6, 0.9), .children = {object}};
}

}  // namespace

Object sized_object(Random& random, Shape shape, dvec3 size, const Material& material) {
  Body body{.shape = shape, .material = material};
  if (random.chance(0.5)) {
    body.size = size;
    if (is_round(shape)) body.size.z = size.x;
    if (shape == Shape::Sphere) body.size.y = size.x;
  }
  const dvec3 scale = size / body.size;
  if (is_round(shape) || random.chance(0.7)) return {.body = body, .scale = scale};

  // A mesh's origin need not be its middle, and is a poor guide to where it is.
  const dvec3 center = random.vector(-1, 1) * body.size;
  body.mesh_center = center;
  return {.scale = scale, .children = {{.body = body, .position = -center}}};
}

Object solid_within(Random& random, double radius) {
  const Shape shape = any_shape(random);
  return shape_within(random, shape, radius, opaque_material(random));
}

std::vector<Object> scatter_props(Random& random, Patch patch, int count, bool see_through,
                                  const std::vector<dvec3>& keep_clear) {
  std::vector<Object> props;
  for (int attempt = 0; attempt < 10 * count && std::ssize(props) < count; ++attempt) {
    const bool is_solid = !see_through || random.chance(0.4);
    const double radius = patch.radius * (is_solid ? random.between(0.15, 0.5) : random.between(0.4, 0.7));
    const double from_center = patch.radius * std::sqrt(random.between(0, 1));
    dvec3 position = patch.center + from_center * random.direction(0, 0);
    // Things sink into the ground or float: a face that rested on it would lie in its plane.
    position.y = radius * random.between(0.3, 1.8);
    const auto is_close = [&](dvec3 point) { return glm::distance(point, position) < radius + 0.2 * patch.radius; };
    if (std::ranges::any_of(keep_clear, is_close)) continue;

    Object prop = is_solid ? solid_within(random, radius) : see_through_within(random, radius);
    while (random.chance(0.2)) prop = nested(random, prop, radius);
    prop.position = position;
    props.push_back(prop);
  }
  return props;
}

}  // namespace texrender::reference
