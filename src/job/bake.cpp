#include "job/bake.hpp"

#include <algorithm>

#include "base/path.hpp"
#include "base/ranges.hpp"
#include "base/text.hpp"
#include "geometry/shapes.hpp"
#include "image/gpu/container_encoder.hpp"
#include "job/bake_files.hpp"
#include "render/renderer.hpp"

namespace texrender {
namespace {

struct NumberedObject {
  std::string name;
  std::string index;                ///< Only for objects at the top level.
  ObjectRange ids;                  ///< Of the shapes within the object.
  std::vector<const Object*> line;  ///< The object's ancestors from the top down, and then the object.
};

/// Numbers shapes as `set_stage` does.
void number_objects(const std::vector<Object>& objects, int& id, std::vector<const Object*> line,
                    std::vector<NumberedObject>& all) {
  line.emplace_back();
  for (std::size_t i = 0; i < objects.size(); ++i) {
    const int first_id = id + 1;
    if (objects[i].shape) ++id;
    line.back() = &objects[i];
    number_objects(objects[i].children, id, line, all);
    all.push_back({objects[i].name,
                   line.size() == 1 ? std::to_string(i) : "",
                   {first_id, objects[i].shape ? first_id : id},
                   line});
  }
}

const NumberedObject* find_object(const std::vector<NumberedObject>& objects, const std::string& wanted) {
  for (const auto key : {&NumberedObject::name, &NumberedObject::index}) {
    if (std::ranges::count(objects, wanted, key) > 1)
      throw input_error("several objects are called {}; rename one, or give its index", excerpt(wanted));
    if (const auto found = std::ranges::find(objects, wanted, key); found != objects.end()) return &*found;
  }
  return nullptr;
}

/// The model at `path`, placed as `target` is.
Object model_beside(const NumberedObject& target, const std::string& path) {
  ModelFile file{.path = path, .place = "--from"};
  const std::optional<Shape>& shape = target.line.back()->shape;
  if (const auto* own = shape ? std::get_if<ModelFile>(&*shape) : nullptr) file.up = own->up;
  Object placed{.shape = file};
  for (auto parent = target.line.rbegin(); parent != target.line.rend(); ++parent)
    placed = {.position = (*parent)->position,
              .rotation = (*parent)->rotation,
              .scale = (*parent)->scale,
              .matrix = (*parent)->matrix,
              .children = {placed}};
  return placed;
}

std::string material_choices(const Scene& scene) {
  const auto names = vector_of(std::views::keys(scene.materials), &excerpt);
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

/// Fills in which objects the options mean. If they name one of the scene's materials, the scene's objects are
/// replaced by a square with that material.
void choose_what_to_bake(Scene& scene, const BakeOptions& options, BakeRequest& request) {
  std::vector<NumberedObject> objects;
  int count = 0;
  number_objects(scene.objects, count, {}, objects);
  const auto is_model = [](const NumberedObject& each) {
    return each.line.back()->shape && std::holds_alternative<ModelFile>(*each.line.back()->shape);
  };
  const bool has_models = std::ranges::any_of(objects, is_model);
  const auto material = options.material.empty() && count == 0 && scene.materials.size() == 1
                            ? scene.materials.begin()
                            : scene.materials.find(options.material);
  if (material != scene.materials.end()) {
    if (!options.object.empty() || !options.from.empty())
      throw input_error("give either --material or {}", options.from.empty() ? "--object" : "--from");
    return show_on_unit_square(scene, material->second);
  }
  if (!options.material.empty() && !has_models)
    throw input_error("no material {}; {}", excerpt(options.material), material_choices(scene));
  request.material = options.material;
  const auto refusal = [&](const char* flag, const std::string& wanted) {
    return input_error(R"({}no object {}; give one's "name", or its index, counted from 0, among the {} "objects")",
                       flag, excerpt(wanted), scene.objects.size());
  };
  const NumberedObject* source = options.from.empty() ? nullptr : find_object(objects, options.from);
  if (!options.from.empty() && source == nullptr && !is_model_path(options.from)) {
    refuse_foreign_model(options.from);
    throw refusal("--from: no model's file, and ", options.from);
  }
  const NumberedObject* target = options.object.empty() ? nullptr : find_object(objects, options.object);
  if (!options.object.empty() && target == nullptr) throw refusal("", options.object);
  if (target != nullptr && target == source) throw input_error("--from and --object name the same object");
  const int candidates = count - (source != nullptr ? source->ids.last - source->ids.first + 1 : 0);
  const bool takes_all = (request.makes_model || !options.material.empty()) && options.from.empty() && count > 0;
  if (target == nullptr && candidates != 1 && !takes_all)
    throw input_error("there are {} objects; choose with --object NAME|INDEX, or with --material NAME ({})",
                      candidates, material_choices(scene));
  request.objects = target != nullptr ? target->ids : ObjectRange{1, count};
  if (options.from.empty()) return;
  request.source = source != nullptr ? source->ids : ObjectRange{count + 1, count + 1};
  if (source == nullptr)
    scene.objects.push_back(model_beside(
        target != nullptr
            ? *target
            : *std::ranges::find_if(objects,
                                    [](const NumberedObject& each) { return each.line.back()->shape.has_value(); }),
        options.from));
}

void refuse_misused_bake(const BakeOptions& options) {
  const BakeRequest& request = options.request;
  if (request.unwraps && !request.makes_model)
    throw input_error("{} changes the mesh, so it needs -o FILE.glb", request.simplify ? "--simplify" : "--unwrap");
  if (request.unwraps && request.in_second_uvs)
    throw input_error("--uv 2 keeps a layout, and {} makes a new one; give one of them",
                      request.simplify ? "--simplify" : "--unwrap");
  if (request.simplify && !options.from.empty())
    throw input_error("--simplify bakes from the mesh itself, so it does not go with --from");
  if (request.makes_model && options.has_green_down)
    throw input_error("--normals directx: glTF's normal maps have green up");
  if (!options.blocks.empty() &&
      (lower_case(options.blocks) != "auto" || !container_for_path("map." + options.format)))
    throw input_error("--blocks: a bake takes only auto, and only with --format ktx2 or dds");
}

void warn_of_idle_keys(Job& job, const Scene& scene, const BakeRequest& request) {
  const auto wants = [&](MeshMap map) { return request.maps.contains(map); };
  const auto sets_lights = [](const std::string& change) { return lower_case(change).starts_with("lights"); };
  // The scene around a model has lights of ours.
  const bool is_showcase = is_model_path(job.input) || stamp_of(job.input).kind == FileStamp::Kind::Folder;
  if (scene.lights && !wants(MeshMap::Light) &&
      (!is_showcase || std::ranges::any_of(job.options.overrides, sets_lights)))
    job.warnings.add(R"("lights" have no effect on these maps; `--maps light` bakes them)");
  if (scene.output.pass != Pass::Color)
    job.warnings.add(R"("output.pass" has no effect on a bake; choose its maps with --maps)");
  if (request.reach && !wants(MeshMap::Occlusion) && !wants(MeshMap::Thickness) && !wants(MeshMap::BentNormal))
    job.warnings.add("--reach has no effect unless --maps has occlusion, bent_normal or thickness");
  if (request.cage && !request.source && !request.simplify)
    job.warnings.add("--cage has no effect without --from or --simplify");
  if (scene.trace && scene.trace->denoise == Denoiser::Oidn)
    job.warnings.add(R"("oidn" would smooth across uv islands, so a bake uses "filter")");
  if (request.makes_model && (scene.has_keys || scene.animation))
    job.warnings.add("the model holds no animation, only the moment that --time picks");
  if (job.shots().cell_count() > 1) job.warnings.add("only the first of the scene's variations is baked");
}

}  // namespace

void bake(Job& job, const BakeOptions& given) {
  BakeOptions options = given;
  BakeRequest& request = options.request;
  request.makes_model =
      extension_of(options.output) == ".glb" && stamp_of(options.output).kind != FileStamp::Kind::Folder;
  request.unwraps |= request.simplify.has_value();
  if (request.maps.empty() || request.makes_model) request.maps.insert(MeshMap::Material);
  if (options.format.empty()) options.format = options.blocks.empty() ? "png" : "ktx2";
  refuse_misused_bake(options);
  if (!request.makes_model && is_model_path(options.output) &&
      stamp_of(options.output).kind == FileStamp::Kind::Missing)
    job.warnings.add(options.output +
                     " becomes a folder of maps; the only kind of model that a bake writes is a .glb");
  BakeFiles files(job, options);
  request.wants_floats = files.wants_floats();
  request.deliver = [&](BakedSet set) { files.add(std::move(set)); };
  Shots& shots = job.shots();
  job.session.open_soon();
  Scene scene = shots.scene({});
  shots.naming_the_scene([&] {
    choose_what_to_bake(scene, options, request);
    warn_of_idle_keys(job, scene, request);
    // The tracer then loads no environment unless light is baked.
    scene.output.pass = request.maps.contains(MeshMap::Light) ? Pass::Color : Pass::Occlusion;
    scene.output.exposure = 0;
    scene.ground_shadow.reset();
    bake(job.context(), scene, request);
  });
  files.commit(scene);
}

}  // namespace texrender
