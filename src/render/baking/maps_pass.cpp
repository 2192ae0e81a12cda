#include "base/ranges.hpp"
#include "plan/unwrapping.hpp"
#include "render/baking/drawn_maps.hpp"
#include "render/raster/samples.hpp"
#include "render/traced/hit_shader_runner.hpp"
#include "scene/maps.hpp"

namespace texrender {
namespace {

class Baker {
public:
  explicit Baker(const PassInputs& inputs)
      : inputs_(inputs), request_(inputs.frame.bake), warnings_(inputs.context.warnings), camera_(inputs.camera()) {
    groups_ = groups_to_bake(camera_.stage, request_, warnings_);
    std::vector<Instance> blockers = camera_.stage.instances;
    std::erase_if(blockers, [&](const Instance& each) {
      return request_.source && request_.objects.holds(each.object_id) && !request_.source->holds(each.object_id);
    });
    camera_.own = std::make_shared<const CameraRelativeScene>(
        CameraRelativeScene{camera_.view, inputs.space(), std::move(blockers)});
  }

  void bake() {
    for (const BakeGroup& group : groups_) {
      BakedSet set{.name = group.name, .tile = group.tile};
      if (wants(MeshMap::Material) && !request_.transfers()) set.maps = drawn_maps(group);
      if (request_.transfers() || request_.maps != std::set{MeshMap::Material}) add_maps_of_points(group, set);
      inputs_.context.stopwatch.lap("draw");
      request_.deliver(std::move(set));
      report(1);
      ++done_;
    }
  }

private:
  bool wants(MeshMap map) const { return request_.maps.contains(map); }

  void report(double part) const {
    if (inputs_.context.progress) inputs_.context.progress((done_ + part) / static_cast<double>(groups_.size()));
  }

  /// Draws the meshes as they are before displacement, since height.png is to displace them.
  MapImages drawn_maps(BakeGroup group) const {
    for (const Instance*& part : group.parts) {
      part = &inputs_.planned.stage.instances[part - camera_.stage.instances.data()];
      warn_of_losses(*part->material, false, warnings_);
      if (part->material->displacement)
        warnings_.add(fmt::format(
            R"(height.png is a displacement; load it with "height_as": "displacement", "height_strength": {:.6g})",
            part->material->displacement->strength));
    }
    return draw_maps(inputs_, group);
  }

  MeshBvhPtr bvh_of(const MeshPtr& mesh, const vec3& origin) {
    MeshBvhPtr& bvh = bvhs_[mesh];
    return bvh = bvh ? bvh : build_bvh(mesh, origin);
  }

  /// Each material that is baked becomes the nearest `pbr` one, so that all have the same slots.
  const BakeScene& scene() {
    if (scene_) return *scene_;
    const CameraRays rays(camera_);
    std::vector<TracedObject> objects;
    for (const Instance& instance : camera_.stage.instances) {
      TracedObject& object = objects.emplace_back(traced_object(instance, inputs_.space(), rays));
      if (!request_.objects.holds(instance.object_id) &&
          !(request_.source && request_.source->holds(instance.object_id)))
        continue;
      MaterialPtr& nearest = nearest_[instance.material];
      if (!nearest) {
        Material material = *instance.material;
        material.surface =
            request_.makes_model && is_matte(material)
                ? PbrSurface{.roughness = constant_texture(grey(1)), .specular = constant_texture(grey(0))}
                : as_pbr(material);
        material.wireframe = false;
        nearest = std::make_shared<const Material>(material);
      }
      Instance stand_in = instance;
      stand_in.material = nearest;
      std::tie(object.material, object.layout) = slots_.add(stand_in);
    }
    return scene_.emplace(BakeScene{request_, camera_.stage, inputs_.space(), std::move(objects), slots_,
                                    std::bind_front(&Baker::bvh_of, this), warnings_});
  }

  /// A folder gets the maps that differ from `pbr`'s defaults, and a model those that a factor cannot stand for.
  std::set<std::string> slots_to_map(const std::vector<const TracedObject*>& sources, bool is_projected) const {
    std::set<std::string> names;
    const MaterialValues usual{.roughness = 0.5F};
    for (const BakedSlot& slot :
         baked_slots().first(request_.makes_model ? baked_slots().size() : map_names.size())) {
      const std::string name = slot.name;
      const bool is_unusual =
          name == "color" || slot.value_in(sources[0]->layout->constants) != slot.value_in(usual);
      const bool is_detail =
          is_projected && (name == "normal" || name == "height" ||
                           (name == "clearcoat_normal" && sources[0]->layout->constants.clearcoat > 0));
      const bool is_wanted =
          (wants(MeshMap::Material) && request_.transfers()) || (name == "occlusion" && wants(MeshMap::Occlusion));
      if (is_wanted &&
          (is_detail || varies(slot, sources) || (is_unusual && (!request_.makes_model || name == "occlusion"))))
        names.insert(name);
    }
    if (request_.makes_model) names.erase("height");
    if (wants(MeshMap::WorldNormal)) names.insert("world_normal");
    return names;
  }

  void add_maps_of_points(const BakeGroup& group, BakedSet& set) {
    auto sources = vector_of(group.parts, [&](const Instance* part) { return &scene().object_of(part); });
    const bool is_plain = slots_to_map(sources, request_.source || request_.simplify).empty() &&
                          request_.maps == std::set{MeshMap::Material};
    BakeTarget target(group, request_, !is_plain, warnings_);
    report(0.1);
    if (!is_plain) {
      const TexelSurface surface(scene(), target);
      sources = surface.sources;
      add_maps(surface, set);
    }
    for (const TracedObject* source : sources) {
      if (wants(MeshMap::Material) && request_.transfers())
        warn_of_losses(*source->instance->material, request_.makes_model, warnings_);
      set.has_alpha |= source->layout->has_alpha;
    }
    if (!request_.makes_model) return;
    set.object_ids = group.object_ids;
    set.mesh = std::move(target.mesh);
    set.origin = target.origin;
    set.glass_scale = static_cast<float>(glass_scale(*sources[0]->instance));
    set.material = sources[0]->instance->material;
    set.constants = sources[0]->layout->constants;
  }

  void add_maps(const TexelSurface& surface, BakedSet& set) {
    if (surface.cage) set.cage = *surface.cage * inputs_.space().unit;
    for (auto& [name, map] : material_maps(surface, slots_to_map(surface.sources, surface.cage.has_value()),
                                           sample_offsets(inputs_.scene().output.samples)))
      set.maps[name] = std::move(map);
    if (wants(MeshMap::Curvature)) set.maps["curvature"] = curvature_map(surface);
    if (wants(MeshMap::Position)) set.maps["position"] = position_map(surface);
    if (wants(MeshMap::Id)) set.maps["id"] = id_map(surface);
    if (wants(MeshMap::Layout)) set.maps["layout"] = surface.layout.picture();
    report(0.2);
    if (!wants(MeshMap::Occlusion) && !wants(MeshMap::Light) && !wants(MeshMap::Thickness) &&
        !wants(MeshMap::BentNormal))
      return;
    if (!traced_) {
      traced_.emplace(
          camera_, TraceSources{materials_, [&](const EnvironmentPtr& each) { return textures_.environment(each); },
                                std::bind_front(&Baker::bvh_of, this), nullptr, false});
    }
    for (auto& [name, map] :
         traced_maps(surface, *traced_, materials_, [&](double done) { report(0.2 + 0.8 * done); })) {
      // Only occlusion can be there already, as the material's own.
      for (std::size_t i = 0; set.maps.contains(name) && i < map.pixel_count(); ++i)
        map.row<vec3>(0)[i] *= set.maps[name].row<vec3>(0)[i];
      set.maps[name] = std::move(map);
    }
  }

  const PassInputs& inputs_;
  const BakeRequest& request_;
  Warnings& warnings_;
  PlacedCamera camera_;  ///< Its scene holds the stage's own meshes, but not a target that a source stands in for.
  std::vector<BakeGroup> groups_;
  int done_ = 0;
  std::map<MeshPtr, MeshBvhPtr> bvhs_;
  std::map<MaterialPtr, MaterialPtr> nearest_;
  HitShaderRunner slots_{inputs_, true};
  std::optional<BakeScene> scene_;
  HitShaderRunner materials_{inputs_};
  PassTextures textures_{inputs_, inputs_.scene(), camera_.view.axes};
  std::optional<TracedScene> traced_;
};

}  // namespace

std::monostate run_pass(const MapsPass& /*pass*/, const PassInputs& inputs) {
  Baker(inputs).bake();
  return {};
}

}  // namespace texrender
