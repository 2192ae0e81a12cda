#include "reference/surroundings.hpp"

#include "reference/props.hpp"

namespace texrender::reference {
namespace {

Material pale_material(Random& random) {
  return {.color = random.vector(0.65, 0.95), .double_sided = random.chance(0.3)};
}

/// Seen from inside the room, with the wall's own z pointing inwards.
struct Wall {
  dvec3 center;
  dvec3 rotation;
  dvec2 size;
};

/// The floor comes first and the ceiling last.
std::vector<Wall> walls_around(dvec3 size) {
  const dvec3 half = size / 2.0;
  return {
      {{0, 0, 0}, {-90, 0, 0}, {size.x, size.z}},           {{0, half.y, -half.z}, {0, 0, 0}, {size.x, size.y}},
      {{0, half.y, half.z}, {0, 180, 0}, {size.x, size.y}}, {{-half.x, half.y, 0}, {0, 90, 0}, {size.z, size.y}},
      {{half.x, half.y, 0}, {0, -90, 0}, {size.z, size.y}}, {{0, size.y, 0}, {90, 0, 0}, {size.x, size.z}}};
}

/// A plane if `thickness` is 0. The upper part, `open` of the whole, is missing.
Object built_wall(Random& random, const Wall& wall, double thickness, double open) {
  // Slabs overlap at the corners, each by its own amount so that no two faces share a plane.
  const dvec2 whole = wall.size + thickness * random.between(0.5, 1.5);
  const dvec3 size(whole.x, whole.y * (1 - open), thickness > 0 ? thickness : 1);
  Object panel = sized_object(random, thickness > 0 ? Shape::Box : Shape::Pane, size, pale_material(random));
  panel.position = {0, -whole.y * open / 2, -thickness / 2};
  return {.position = wall.center, .rotation = wall.rotation, .children = {panel}};
}

Object box_room(Random& random, dvec3 size, bool has_opening) {
  Material material = pale_material(random);
  material.double_sided = true;
  if (has_opening) material.cutout_cells = 3;
  Object box = sized_object(random, Shape::Box, size, material);
  box.position.y = size.y / 2;
  return box;
}

}  // namespace

Object any_floor(Random& random, double width) {
  const Shape shape = random.one_of({Shape::Pane, Shape::Box, Shape::Cylinder});
  if (shape == Shape::Pane) {
    Object plane = sized_object(random, shape, {width, width, 1}, pale_material(random));
    plane.rotation.x = -90;
    return plane;
  }
  const double thickness = random.between(0.1, 1);
  Object slab = sized_object(random, shape, {width, thickness, width}, pale_material(random));
  slab.position.y = -thickness / 2;
  return slab;
}

Object any_room(Random& random, dvec3 size, bool has_opening) {
  if (random.chance(0.3)) return box_room(random, size, has_opening);
  const double thickness = random.chance(0.5) ? random.between(0.15, 0.8) : 0;
  const std::vector<Wall> walls = walls_around(size);
  const Wall& pierced = random.chance(0.6) ? walls.back() : walls[random.whole(1, 4)];
  Object room;
  for (const Wall& wall : walls) {
    const double open = has_opening && &wall == &pierced ? random.between(0.35, 0.65) : 0;
    room.children.push_back(built_wall(random, wall, thickness, open));
  }
  return room;
}

}  // namespace texrender::reference
