#include "reference/generator.hpp"

#include <algorithm>

#include "reference/changes.hpp"
#include "reference/props.hpp"
#include "reference/random.hpp"
#include "reference/surroundings.hpp"

namespace texrender::reference {
namespace {

/// Scenes are laid out around a stage of this radius, and scaled afterwards.
constexpr double stage_radius = 2.5;
constexpr dvec3 stage_middle(0, 0.7, 0);

/// From a narrow lens to a wide one, as far away as it takes for the stage to fill the picture.
Camera perspective_camera(Random& random, double fov, dvec3 from) {
  const double half_height = stage_radius * random.between(0.65, 1.05);
  const double distance = std::max(half_height / std::tan(glm::radians(fov / 2)), 1.2 * stage_radius);
  const dvec3 target = stage_middle + random.vector(-0.3, 0.3);
  return {.position = target + distance * from, .target = target, .fov = fov};
}

/// Stands well back and up, since the manual does not say whether it sees what is behind it.
Camera orthographic_camera(Random& random) {
  const double distance = stage_radius * random.magnitude(6, 60);
  return {.projection = Projection::Orthographic,
          .position = stage_middle + distance * random.direction(20, 80),
          .target = stage_middle,
          .height = stage_radius * random.between(1.4, 2.2)};
}

Camera equirect_camera(Random& random) {
  const dvec3 position = stage_middle + stage_radius * random.direction(10, 40);
  return {.projection = Projection::Equirect, .position = position, .target = stage_middle};
}

Lamp any_sun(Random& random, double chance_of_axis) {
  if (!random.chance(chance_of_axis)) return {.from = random.direction(20, 85)};
  return {.from = random.one_of<dvec3>({{0, 1, 0}, {0, 1, 0}, {0, 1, 0}, {1, 0, 0}, {-1, 0, 0}, {0, 0, 1}})};
}

Lamp any_bulb(Random& random, dvec3 position) {
  Lamp lamp{.type = random.one_of({LampType::Point, LampType::Spot}), .position = position};
  lamp.target = random.vector(-0.8, 0.8);
  lamp.angle = random.between(25, 80);
  lamp.softness = random.between(0.02, 0.15);
  lamp.inverse_square = random.chance(0.3);
  if (lamp.inverse_square) lamp.intensity = glm::dot(position, position);
  return lamp;
}

Lamp outdoor_lamp(Random& random) {
  if (random.chance(0.45)) return any_sun(random, 0.12);
  const double distance = stage_radius * random.magnitude(1.3, 10);
  return any_bulb(random, distance * random.direction(30, 85));
}

int lamp_count(Random& random) {
  return random.one_of({1, 1, 1, 2, 2, 3});
}

void add_props(Random& random, Scene& scene, Patch patch, int count, bool see_through) {
  std::vector<dvec3> keep_clear{scene.camera.position};
  for (const Lamp& lamp : scene.lamps) {
    if (lamp.type != LampType::Directional) keep_clear.push_back(lamp.position);
  }
  for (const Object& prop : scatter_props(random, patch, count, see_through, keep_clear))
    scene.objects.push_back(prop);
}

Scene still_life(Random& random, bool see_through) {
  Scene scene;
  if (random.chance(0.1)) {
    scene.camera = equirect_camera(random);
  } else if (random.chance(0.3)) {
    scene.camera = orthographic_camera(random);
  } else {
    const double fov = random.magnitude(8, 100);
    scene.camera = perspective_camera(random, fov, random.direction(12, 75));
  }
  for (int left = lamp_count(random); left > 0; --left) scene.lamps.push_back(outdoor_lamp(random));

  // With no floor, a panorama would show little but the background.
  const bool has_floor = scene.camera.projection == Projection::Equirect || random.chance(0.85);
  const double widest = random.one_of({8, 4000});
  if (has_floor) scene.objects.push_back(any_floor(random, stage_radius * random.magnitude(3, widest)));
  add_props(random, scene, {.radius = stage_radius}, has_floor ? random.whole(3, 7) : 10, see_through);
  return scene;
}

/// The camera looks past the stage to the horizon, where there are clusters of things large enough to be seen.
Scene landscape(Random& random, bool see_through) {
  Scene scene;
  const double fov = random.between(25, 80);
  const double azimuth = random.between(0, 360);
  scene.camera = perspective_camera(random, fov, toward(azimuth, fov * random.between(0.12, 0.3)));
  scene.lamps.push_back(any_sun(random, 0.08));
  for (int left = lamp_count(random) - 1; left > 0; --left) scene.lamps.push_back(outdoor_lamp(random));
  add_props(random, scene, {.radius = stage_radius}, random.whole(3, 5), see_through);

  const double near = glm::distance(scene.camera.position, scene.camera.target);
  const double farthest = near * random.magnitude(100, 800);
  for (const double distance : {farthest, random.magnitude(8 * near, farthest)}) {
    const dvec3 center = distance * toward(azimuth + 180 + fov * random.between(-0.5, 0.5), 0);
    const double radius = distance * glm::radians(fov) * random.between(0.15, 0.25);
    add_props(random, scene, {center, radius}, random.whole(2, 4), see_through);
  }
  if (random.chance(0.9)) scene.objects.push_back(any_floor(random, farthest * random.between(3, 6)));
  return scene;
}

Scene interior(Random& random, bool see_through) {
  Scene scene;
  const dvec3 size{random.between(8, 14), random.between(3.5, 6), random.between(8, 14)};
  // Within this distance of the middle, a point is inside however the room is turned.
  const double reach = 0.42 * std::min(size.x, size.z);
  const auto point_inside = [&](double least_reach, double lowest) {
    const double distance = reach * random.between(least_reach, 1);
    const dvec3 place = distance * random.direction(0, 0);
    return dvec3(place.x, size.y * random.between(lowest, 0.8), place.z);
  };
  scene.camera = {.projection = random.chance(0.2) ? Projection::Equirect : Projection::Perspective,
                  .position = point_inside(0.8, 0.3),
                  .target = {0, random.between(0.5, 1.5), 0},
                  .fov = random.between(45, 105)};
  for (int left = lamp_count(random); left > 0; --left)
    scene.lamps.push_back(random.chance(0.5) ? any_sun(random, 0.3) : any_bulb(random, point_inside(0, 0.55)));

  Object room = any_room(random, size, random.chance(0.6));
  if (random.chance(0.4)) room.rotation.y = random.between(0, 90);
  scene.objects.push_back(room);
  if (random.chance(0.3)) {
    Object ground = any_floor(random, random.magnitude(30, 3000));
    ground.position.y -= 1;
    scene.objects.push_back(ground);
  }
  add_props(random, scene, {.radius = stage_radius}, random.whole(2, 5), see_through);
  return scene;
}

}  // namespace

Scene generate_scene(std::uint32_t seed) {
  Random random(seed);
  const auto compose =
      random.one_of({still_life, still_life, still_life, landscape, landscape, interior, interior});
  Scene scene = compose(random, random.chance(0.7));

  if (scene.camera.projection == Projection::Equirect) scene.size = {192, 96};
  if (random.chance(0.15)) scene.camera.up += random.vector(-0.1, 0.1);
  scene.samples = random.one_of({1, 4});
  scene.background = random.vector(0.1, 0.6);
  scene.ambient = random.between(0.05, 0.25);
  for (Lamp& lamp : scene.lamps) {
    lamp.color = random.vector(0.75, 1);
    lamp.intensity *= random.between(0.8, 1.4) / std::sqrt(scene.lamps.size());
    lamp.shadows = random.chance(0.9);
  }
  return random.chance(0.5) ? scene : scaled(scene, random.magnitude(0.03, 30));
}

}  // namespace texrender::reference
