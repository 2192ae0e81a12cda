#include "job/bake.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "format/json.hpp"
#include "geometry/shapes.hpp"
#include "render/baker.hpp"
#include "scene/scene.hpp"

namespace texrender {
namespace {

struct NumberedObject {
  std::string name;
  std::string index;  ///< Only at the top.
  int first_id;       ///< Of the shapes in it.
  int last_id;
};

/// Numbers shapes as `set_stage` does.
void number_objects(const std::vector<Object>& objects, int& id, bool is_top, std::vector<NumberedObject>& all) {
  for (std::size_t i = 0; i < objects.size(); ++i) {
    const int first_id = id + 1;
    if (objects[i].shape) ++id;
    number_objects(objects[i].children, id, false, all);
    all.push_back({objects[i].name, is_top ? std::to_string(i) : "", first_id, objects[i].shape ? first_id : id});
  }
}

std::string material_choices(const Scene& scene) {
  std::vector<std::string> names;
  for (const auto& [name, material] : scene.materials) names.push_back(excerpt(name));
  return names.empty() ? R"(the scene's "materials" has none)" : "the scene has " + join(names, ", ");
}

void show_on_unit_square(Scene& scene, const MaterialPtr& material) {
  Mesh square = square_mesh();
  for (vec3& position : square.positions) position += vec3(0.5F, 0.5F, 0);
  scene.objects = {
      Object{.shape = InlineMesh{std::make_shared<const Mesh>(std::move(square))}, .material = material}};
  scene.camera = {
      .projection = Lens::Orthographic, .position = {{0.5, 0.5, 1}}, .target = {{0.5, 0.5, 0}}, .height = 1};
  scene.output.width = scene.output.height;
}

}  // namespace

BakeRequest choose_what_to_bake(Scene& scene, const BakeOptions& options) {
  if (!options.material.empty() && !options.object.empty()) throw input_error("give either --material or --object");
  std::vector<NumberedObject> objects;
  int count = 0;
  number_objects(scene.objects, count, true, objects);
  if (!options.object.empty()) {
    for (const auto key : {&NumberedObject::name, &NumberedObject::index}) {
      const auto found = std::ranges::find(objects, options.object, key);
      if (std::ranges::count(objects, options.object, key) > 1)
        throw input_error("several objects are called {}; rename one, or give its index", excerpt(options.object));
      if (found != objects.end()) return {found->first_id, found->last_id, options.size};
    }
    throw input_error(R"(no object {}; give one's "name", or its index, counted from 0, among the {} "objects")",
                      excerpt(options.object), scene.objects.size());
  }
  if (!options.material.empty() || (count == 0 && scene.materials.size() == 1)) {
    const auto found = options.material.empty() ? scene.materials.begin() : scene.materials.find(options.material);
    if (found == scene.materials.end())
      throw input_error("no material {}; {}", excerpt(options.material), material_choices(scene));
    show_on_unit_square(scene, found->second);
  } else if (count != 1) {
    throw input_error("there are {} objects; choose with --object NAME|INDEX, or with --material NAME ({})", count,
                      material_choices(scene));
  }
  return {.size = options.size};
}

}  // namespace texrender
