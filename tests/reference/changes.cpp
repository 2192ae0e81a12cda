#include "reference/changes.hpp"

#include <utility>

namespace texrender::reference {
namespace {

template <class Change>
void change_places(Scene& scene, Change change) {
  change(scene.camera.position);
  change(scene.camera.target);
  for (Lamp& lamp : scene.lamps) {
    change(lamp.position);
    change(lamp.target);
  }
  for (Object& object : scene.objects) change(object.position);
}

/// Always to a new order, which std::shuffle neither promises nor makes the same in every library.
void reorder(std::vector<Object>& objects, Random& random) {
  for (int last = static_cast<int>(objects.size()) - 1; last > 0; --last)
    std::swap(objects[last], objects[random.whole(0, last - 1)]);
  for (Object& object : objects) reorder(object.children, random);
}

}  // namespace

Scene moved(Scene scene, dvec3 offset) {
  change_places(scene, [&](dvec3& place) { place += offset; });
  return scene;
}

Scene scaled(Scene scene, double factor) {
  change_places(scene, [&](dvec3& place) { place *= factor; });
  scene.camera.height *= factor;
  for (Object& object : scene.objects) object.scale *= factor;
  for (Lamp& lamp : scene.lamps) {
    if (lamp.inverse_square) lamp.intensity *= factor * factor;
  }
  return scene;
}

Scene reordered(Scene scene, Random& random) {
  reorder(scene.objects, random);
  return scene;
}

}  // namespace texrender::reference
