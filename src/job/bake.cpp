#include "job/bake.hpp"

#include <algorithm>
#include <cstdio>

#include "base/path.hpp"
#include "base/text.hpp"
#include "geometry/shapes.hpp"
#include "job/output_files.hpp"
#include "job/picture_writer.hpp"
#include "render/renderer.hpp"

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

/// Which objects the options mean. For a material, the scene's objects give way to a square of it.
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

void warn_of_idle_keys(Job& job, const Scene& scene) {
  const auto sets_lights = [](const std::string& change) { return lower_case(change).starts_with("lights"); };
  // The scene around a model has lights of ours.
  const bool is_showcase = is_model_path(job.input) || stamp_of(job.input).kind == FileStamp::Kind::Folder;
  if (scene.lights && (!is_showcase || std::ranges::any_of(job.options.overrides, sets_lights)))
    job.warnings.add(R"("lights" have no effect on a material's maps)");
  if (scene.output.pass != Pass::Color)
    job.warnings.add(R"("output.pass" has no effect on a bake, which writes a file for each map)");
}

/// Also removes any other maps that an earlier bake left in the folder, since they would pass for these.
void write_maps(Job& job, const BakedMaps& maps, const std::string& folder) {
  EncodeOptions options = encode_options(job, ImageFormat::Png);
  const auto path_of = [&](MapKind kind) { return path_in(folder, name_of(kind)) + ".png"; };
  const std::string& mark = options.text["Description"] = "baked map";
  std::vector<std::string> stale;
  for (std::size_t i = 0; i < map_names.size(); ++i) {
    const auto kind = static_cast<MapKind>(i);
    const std::string path = path_of(kind);
    if (!maps.contains(kind)) {
      if (stamp_of(path).kind != FileStamp::Kind::File) continue;
      if (read_png_text(FileReader().read(path))["Description"] != mark) {
        job.warnings.add(path + " is not of this material, but will be loaded with it; move it away");
        continue;
      }
      stale.push_back(path);
    }
    guard_output(path, job.files);
  }
  FileSet set;
  for (const auto& [kind, map] : maps) set.add(path_of(kind)).write(encode_image(map, ImageFormat::Png, options));
  set.commit();
  for (const auto& [kind, map] : maps)
    job.outputs.push_back({.path = path_of(kind), .area = {0, 0, map.width, map.height}});
  for (const std::string& path : stale) {
    const bool is_gone = std::remove(path.c_str()) == 0;
    job.warnings.add(path + (is_gone ? " was left by an earlier bake, and is removed"
                                     : " was left by an earlier bake; remove it"));
  }
}

}  // namespace

void bake(Job& job, const BakeOptions& options) {
  require_room_for_folder(options.folder);
  check_writable(path_in(options.folder, "color.png"));
  Shots& shots = job.shots();
  job.session.open_soon();
  if (shots.cell_count() > 1) job.warnings.add("only the first of the scene's variations is baked");
  const BakedMaps maps = shots.naming_the_scene([&] {
    Scene scene = shots.scene({});
    warn_of_idle_keys(job, scene);
    const BakeRequest request = choose_what_to_bake(scene, options);
    return bake(job.context(), scene, request);
  });
  write_maps(job, maps, options.folder);
  job.stopwatch.lap("write");
}

}  // namespace texrender
