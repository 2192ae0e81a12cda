#include "loading/stage.hpp"

#include <algorithm>
#include <glm/geometric.hpp>
#include <glm/matrix.hpp>
#include <map>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "format/json.hpp"
#include "geometry/shapes.hpp"
#include "loading/adjusting.hpp"
#include "loading/model_cameras.hpp"

namespace texrender {
namespace {

/// An object before its mesh is made, so that the triangles can be counted first.
struct Placed {
  const Shape* shape;
  MaterialPtr material;  ///< May be none.
  dmat4 world_from_object;
  bool camera_visible = true;
  const std::string* name = nullptr;
  const Pose* pose = nullptr;
};

void flatten(const std::vector<Object>& objects, const Placed& parent, std::vector<Placed>& placed) {
  for (const Object& object : objects) {
    const Placed own{object.shape ? &*object.shape : nullptr, object.material ? object.material : parent.material,
                     parent.world_from_object *
                         object.matrix.value_or(transform_matrix(object.position, object.rotation, object.scale)),
                     parent.camera_visible && object.camera_visible, &object.name};
    if (object.shape) placed.push_back(own);
    flatten(object.children, own, placed);
  }
}

std::optional<Tessellation> tessellation_of(const Placed& object) {
  return Tessellation::of(*object.shape, object.material && object.material->displacement);
}

const MeshPtr& own_mesh(const Shape& shape) {
  const auto* sprites = std::get_if<Sprites>(&shape);
  return sprites != nullptr ? sprites->points : std::get<InlineMesh>(shape).mesh;
}

double triangle_count(const Mesh& mesh) {
  const double per_index = mesh.primitive == Primitive::Triangles ? 1.0 / 3
                           : mesh.primitive == Primitive::Lines   ? 1
                                                                  : 2;
  return per_index * static_cast<double>(mesh.indices.size());
}

double triangle_count(const Placed& object) {
  if (const auto tessellation = tessellation_of(object)) return static_cast<double>(tessellation->triangle_count());
  if (object.pose == nullptr) return triangle_count(*own_mesh(*object.shape));
  double count = 0;
  for (const ModelPart& part : object.pose->parts) count += triangle_count(*part.mesh);
  return count;
}

Light placed_light(Light light, const dmat4& world_from_model) {
  const dmat3 turn(world_from_model);
  light.position = world_from_model * dvec4(light.position, 1);
  light.target = world_from_model * dvec4(light.target, 1);
  light.from = turn * light.from;
  if (light.direction) light.direction = turn * *light.direction;
  // A scaled model keeps its look.
  const double scale = std::cbrt(std::abs(glm::determinant(turn)));
  if (light.range) light.range = *light.range * scale;
  if (light.falloff == Falloff::InverseSquare && light.kind != LightKind::Directional)
    light.intensity *= static_cast<float>(scale * scale);
  return light;
}

dmat4 upright(const ModelFile& file) {
  return {rotation_matrix({file.up == UpAxis::Z ? -90 : 0, 0, 0})};
}

std::vector<ModelCamera> cameras_among(const std::vector<Placed>& objects) {
  std::vector<ModelCamera> cameras;
  for (const Placed& object : objects) {
    if (object.pose == nullptr) continue;
    const dmat4 world_from_model = object.world_from_object * upright(std::get<ModelFile>(*object.shape));
    for (ModelCamera camera : object.pose->cameras) {
      if (camera.model_from_camera) camera.model_from_camera = world_from_model * *camera.model_from_camera;
      if (camera.is_orthographic) camera.extent *= largest_scale(world_from_model);
      camera.clip *= largest_scale(world_from_model);
      cameras.push_back(std::move(camera));
    }
  }
  return cameras;
}

MaterialPtr with_changes(MaterialPtr material, const std::string& name, const ModelFile& file) {
  std::set<std::string> changed;
  for (const std::string& key : {name, std::string("*")}) {
    if (!file.adjust.contains(key)) continue;
    Adjustment change = file.adjust.at(key);
    std::erase_if(change.keys, [&](const std::string& each) { return !changed.insert(each).second; });
    material = std::make_shared<const Material>(adjusted(*material, change));
  }
  return material;
}

void check_names(const ModelFile& file, const Model& model, Warnings& warnings) {
  for (const auto& [name, material] : file.materials) model.check_material_name(name);
  for (const auto& [name, change] : file.adjust) {
    if (name != "*") model.check_material_name(name);
  }
  for (const std::string& glob : file.hide) {
    const auto has_match = [&](const std::vector<std::string>& names) {
      return std::ranges::any_of(names, [&](const std::string& name) { return matches_glob(name, glob); });
    };
    if (has_match(model.node_names) || has_match(model.mesh_names) || has_match(model.material_names)) continue;
    warnings.add(
        fmt::format(R"({}: "hide": {} matches no node, mesh or material; `texrender info` lists the names)",
                    file.path, excerpt(glob)));
  }
}

bool has_factor(const TexturePtr& texture, bool (*is_wanted)(const vec4&)) {
  if (const Color* color = plain_color_of(*texture)) return is_wanted(color->rgba);
  const auto* product = std::get_if<ArithmeticTexture>(&texture->kind);
  return product != nullptr && product->operation == Operation::Multiply &&
         std::ranges::any_of(product->inputs,
                             [&](const TexturePtr& input) { return has_factor(input, is_wanted); });
}

/// Models carry boxes of alpha 0 for collisions or picking. Those that reach past what can be seen are dropped.
void drop_unseen_parts(std::vector<Instance>& parts) {
  const auto is_unseen = [](const Instance& part) {
    const Material& material = *part.material;
    return material.alpha_cutoff != 0.0F &&
           (has_factor(material.color, [](const vec4& color) { return color.a == 0; }) ||
            has_factor(material.opacity, [](const vec4& level) { return vec3(level) == vec3(0); }));
  };
  if (std::ranges::none_of(parts, is_unseen)) return;
  const auto box_of = [](const Instance& part) { return part.geometry->bounds.transformed(part.object_from_mesh); };
  Bounds seen;
  for (const Instance& part : parts) {
    if (!is_unseen(part)) seen.add(box_of(part));
  }
  std::erase_if(parts, [&](const Instance& part) {
    return !seen.empty() && is_unseen(part) &&
           seen.distance_to(box_of(part).low) + seen.distance_to(box_of(part).high) > 0;
  });
}

std::vector<Instance> instances_of(const Placed& object, Assets& assets, std::vector<Light>& lights) {
  Instance instance{.material = object.material ? object.material : default_material(),
                    .world_from_object = object.world_from_object,
                    .camera_visible = object.camera_visible};
  if (object.pose == nullptr) {
    const auto tessellation = tessellation_of(object);
    instance.geometry = tessellation ? assets.geometry(*tessellation, *instance.material)
                                     : assets.geometry(own_mesh(*object.shape), *instance.material);
    instance.is_built_in = tessellation.has_value();
    if (const auto* mesh = std::get_if<InlineMesh>(object.shape))
      instance.object_from_mesh[3] = dvec4(mesh->origin, 1);
    if (const auto* sprites = std::get_if<Sprites>(object.shape)) {
      instance.object_from_mesh[3] = dvec4(sprites->origin, 1);
      instance.sprite_size = sprites->size;
      instance.round = sprites->round;
    }
    return {instance};
  }
  const auto& file = std::get<ModelFile>(*object.shape);
  std::vector<Instance> parts;
  std::map<std::pair<const Material*, std::string>, MaterialPtr> changed;
  for (const ModelPart& part : object.pose->parts) {
    const auto named = file.materials.find(part.material_name);
    instance.material = named != file.materials.end() ? named->second
                        : object.material             ? object.material
                                                      : part.material;
    if (!file.adjust.empty()) {
      MaterialPtr& known = changed[{instance.material.get(), part.material_name}];
      instance.material = known = known ? known : with_changes(instance.material, part.material_name, file);
    }
    instance.geometry = assets.geometry(part.mesh, *instance.material);
    instance.material_name = part.material_name;
    instance.object_from_mesh = upright(file) * part.model_from_mesh;
    instance.sprite_size = part.mesh->primitive == Primitive::Points  ? 3
                           : part.mesh->primitive == Primitive::Lines ? 1.5F
                                                                      : 0;
    parts.push_back(instance);
  }
  drop_unseen_parts(parts);
  if (!file.lights) return parts;
  for (const Light& light : object.pose->lights)
    lights.push_back(placed_light(light, object.world_from_object * upright(file)));
  return parts;
}

}  // namespace

double Instance::reach() const {
  if (!material->displacement) return 0;
  return std::abs(material->displacement->strength) * largest_scale(world_from_object);
}

std::span<const Instance> Stage::parts_of(int object_id) const {
  const auto first = std::partition_point(instances.begin(), instances.end(),
                                          [&](const Instance& each) { return each.object_id < object_id; });
  return {first,
          std::find_if(first, instances.end(), [&](const Instance& each) { return each.object_id != object_id; })};
}

void check_reach(const Instance& instance) {
  if (instance.world_bounds.radius() + glm::length(instance.world_bounds.center()) < 1e30) return;
  throw input_error("object number {} reaches past 1e30; check its position and scale, and its parents'",
                    instance.object_id);
}

Stage set_stage(const Scene& scene, Assets& assets) {
  std::vector<Placed> objects;
  flatten(scene.objects, {nullptr, nullptr, dmat4(1)}, objects);

  std::map<std::tuple<std::string, std::string, std::string, std::vector<std::string>, bool>, Pose> poses;
  double triangles = 0;
  for (Placed& object : objects) {
    if (const auto* file = std::get_if<ModelFile>(object.shape)) {
      const auto entry =
          poses.try_emplace({file->path, file->animation, file->variant, file->hide, file->adjust.empty()});
      const bool is_new = entry.second;
      Pose& pose = entry.first->second;
      if (is_new || !file->materials.empty() || !file->adjust.empty()) {
        const auto model = assets.model(*file);
        within(file->place, [&] {
          check_names(*file, *model, assets.warnings());
          if (is_new) pose = model->pose(scene.time, file->animation, file->variant, file->hide);
        });
        if (!file->animation.empty() && !scene.time) {
          assets.warnings().add(fmt::format(
              R"({}: the animation {} needs a time, so the model is at rest; give --time, or the scene an "animation" with a "duration")",
              file->path, excerpt(file->animation)));
        }
      }
      object.pose = &pose;
    }
    triangles += triangle_count(object);
    if (triangles > limits::triangles) {
      throw input_error("the objects have more triangles than the limit of {}; use fewer \"segments\"",
                        with_commas(limits::triangles));
    }
  }

  Stage stage;
  int object_id = 0;
  for (const Placed& object : objects) {
    ++object_id;
    std::vector<Instance> parts = instances_of(object, assets, stage.model_lights);
    Bounds object_bounds;
    for (const Instance& part : parts) object_bounds.add(part.geometry->bounds.transformed(part.object_from_mesh));
    for (Instance& part : parts) {
      if (part.geometry->bounds.empty()) continue;
      if (object.shape->tangents == Tangents::MikkTSpace)
        part.geometry = assets.with_tangents(part.geometry, *part.material);
      part.object_id = object_id;
      part.object_bounds = object_bounds;
      part.object_origin = object_bounds.local_origin();
      part.world_bounds = part.geometry->bounds.transformed(part.world_from_mesh()).grown(part.reach());
      check_reach(part);
      stage.bounds.add(part.world_bounds);
      stage.instances.push_back(std::move(part));
    }
  }
  const Camera& camera = scene.camera;
  stage.camera = !camera.name.empty() ? with_named_camera(camera, cameras_among(objects), stage.bounds)
                 : camera.pose        ? with_pose(camera, *camera.pose, stage.bounds)
                                      : camera;
  return stage;
}

std::vector<ObjectRecord> numbered_objects(const Scene& scene) {
  std::vector<Placed> objects;
  flatten(scene.objects, {nullptr, nullptr, dmat4(1)}, objects);
  std::vector<ObjectRecord> records;
  records.reserve(objects.size());
  for (const Placed& object : objects)
    records.push_back({*object.name, mask_color(static_cast<int>(records.size()) + 1), object.world_from_object});
  return records;
}

}  // namespace texrender
