#include "plan/frame_plan.hpp"

#include <algorithm>
#include <deque>
#include <map>
#include <set>
#include <utility>

#include "plan/lights.hpp"

namespace texrender {
namespace {

/// What a pass draws of a material.
enum class Slots { Heights, Alpha, Normals, All };

Slots slots_shown(Pass pass) {
  return pass == Pass::Color ? Slots::All : pass <= Pass::Normal ? Slots::Normals : Slots::Alpha;
}

std::vector<TexturePtr> textures_in(const Material& material, Slots slots) {
  if (slots == Slots::All) return textures_of(material);
  std::vector<TexturePtr> textures;
  if (slots != Slots::Heights) textures = {material.color, material.opacity};
  if (material.displacement && slots != Slots::Alpha) textures.push_back(material.displacement->height);
  if (material.bump && slots == Slots::Normals) textures.push_back(material.bump->height);
  if (material.normal && slots == Slots::Normals) textures.push_back(material.normal->map);
  return textures;
}

/// What has to be drawn before some textures can be read.
struct Sources {
  std::vector<Resource> drawn;
  std::vector<const Environment*> probes;
};

class Planner {
public:
  explicit Planner(Assets& assets) : assets_(assets) {}

  FramePlan plan(const Scene& scene) {
    add_scene(scene, "");
    add_pass({PassKind::Picture, &scene});
    return {{std::make_move_iterator(scenes_.begin()), std::make_move_iterator(scenes_.end())}, std::move(passes_)};
  }

private:
  void add_scene(const Scene& scene, const std::string& key) {
    if (by_scene_.contains(&scene)) return;
    PlannedScene& planned = scenes_.emplace_back(PlannedScene{&scene, key, set_stage(scene, assets_)});
    by_scene_[&scene] = &planned;
    check_lamp_limit(scene, planned.stage);
  }

  void find_sources(const Scene& scene, const EnvironmentPtr& environment, Sources& sources) {
    if (!environment) return;
    if (std::holds_alternative<ProbeEnvironment>(environment->kind)) sources.probes.push_back(environment.get());
    if (is_drawn(*environment)) sources.drawn.push_back({PassKind::Faces, &scene, environment.get()});
  }

  /// A look-up that names no map reads `usual`.
  void find_sources(const Scene& scene, const Texture& texture, const EnvironmentPtr& usual, Sources& sources) {
    for (const TexturePtr& input : inputs_of(texture)) find_sources(scene, *input, usual, sources);
    if (const auto* lookup = std::get_if<EnvironmentTexture>(&texture.kind))
      find_sources(scene, lookup->map ? lookup->map : usual, sources);
    const auto* image = std::get_if<ImageTexture>(&texture.kind);
    if (const auto* picture = image != nullptr ? std::get_if<ScenePicture>(&image->source) : nullptr) {
      add_scene(*picture->scene, by_scene_.at(&scene)->key + texture.place + "\n");
      sources.drawn.push_back({PassKind::Picture, picture->scene.get()});
    }
  }

  /// Of all the scene's objects. Their probes are listed with a bounce of 0.
  const std::vector<Resource>& object_sources(const Scene& scene, Slots slots) {
    const auto [entry, is_new] = object_sources_.try_emplace({&scene, slots});
    if (!is_new) return entry->second;
    Sources shared;
    find_sources(scene, scene.environment, shared);
    std::map<const Material*, std::vector<const Environment*>> probes_by_material;
    for (const Instance& instance : by_scene_.at(&scene)->stage.instances) {
      const Material& material = *instance.material;
      if (!probes_by_material.contains(&material)) {
        for (const TexturePtr& texture : textures_in(material, slots))
          find_sources(scene, *texture, material.environment, shared);
        if (slots == Slots::All && is_reflective(material)) find_sources(scene, material.environment, shared);
        probes_by_material[&material] = std::exchange(shared.probes, {});
      }
      for (const Environment* probe : probes_by_material[&material])
        shared.drawn.push_back({PassKind::Probe, &scene, probe, instance.object_id});
    }
    return entry->second = without_repeats(shared.drawn);
  }

  /// In their first order, which does not depend on addresses.
  static std::vector<Resource> without_repeats(std::vector<Resource> resources) {
    std::set<Resource> seen;
    std::erase_if(resources, [&](const Resource& each) { return !seen.insert(each).second; });
    return resources;
  }

  /// What drawing the objects for `target` reads.
  void add_objects(const Resource& target, Slots slots, std::vector<Resource>& reads) {
    for (Resource source : object_sources(*target.scene, slots)) {
      if (source.kind == PassKind::Probe) {
        source.bounce = bounce_shown(target, *source.environment);
        if (source.bounce == 0 || source.object_id == target.object_id) continue;
        if (target.kind == PassKind::Picture) by_scene_.at(target.scene)->probes.push_back(source);
      }
      reads.push_back(source);
    }
  }

  std::vector<Resource> reads_of(const Resource& target) {
    const Scene& scene = *target.scene;
    const bool has_objects = !by_scene_.at(&scene)->stage.instances.empty();
    Sources sources;
    std::vector<Resource>& reads = sources.drawn;
    if (target.kind == PassKind::Faces) {
      for (const TexturePtr& face : std::get<FacesEnvironment>(target.environment->kind).faces)
        find_sources(scene, *face, nullptr, sources);
      return reads;
    }
    if (target.kind == PassKind::Camera) return {{PassKind::Displacement, &scene}};
    if (target.kind == PassKind::Displacement) {
      add_objects(target, Slots::Heights, reads);
      return reads;
    }

    const bool is_view = target.kind == PassKind::Probe || target.kind == PassKind::Picture;
    const Pass shown = target.kind == PassKind::Picture ? scene.output.pass : Pass::Color;
    reads.push_back({PassKind::Camera, &scene});
    add_objects(target, is_view ? slots_shown(shown) : Slots::Alpha, reads);
    if (target.kind == PassKind::Ground || shown != Pass::Color) return reads;
    if (scene.ground_shadow && has_objects) reads.push_back({PassKind::Ground, &scene});
    if (target.kind == PassKind::Cascades) reads.push_back({PassKind::Shadows, &scene});
    if (!is_view) return reads;

    // A probe shows the environment even where the picture hides it.
    if (target.kind == PassKind::Picture || !scene.environment)
      find_sources(scene, *background_of(scene), nullptr, sources);
    if (shows_shadows(scene, by_scene_.at(&scene)->stage)) {
      reads.push_back({PassKind::Shadows, &scene});
      // Last, so that these large maps are drawn just before they are used, and freed just after.
      reads.push_back({PassKind::Cascades, &scene, target.environment, target.object_id, target.bounce});
    }
    return reads;
  }

  void add_pass(const Resource& target) {
    if (!planned_.insert(target).second) return;
    RenderPass pass{target, without_repeats(reads_of(target))};
    for (const Resource& source : pass.reads) add_pass(source);
    passes_.push_back(std::move(pass));
  }

  Assets& assets_;
  std::deque<PlannedScene> scenes_;
  std::map<const Scene*, PlannedScene*> by_scene_;
  std::map<std::pair<const Scene*, Slots>, std::vector<Resource>> object_sources_;
  std::set<Resource> planned_;
  std::vector<RenderPass> passes_;
};

}  // namespace

int bounce_shown(const Resource& target, const Environment& probe) {
  if (target.kind == PassKind::Picture) return std::get<ProbeEnvironment>(probe.kind).bounces;
  return target.kind == PassKind::Probe ? target.bounce - 1 : 0;
}

const PlannedScene& FramePlan::planned(const Scene* scene) const {
  return *std::find_if(scenes.begin(), scenes.end(), [&](const PlannedScene& each) { return each.scene == scene; });
}

std::vector<RenderPass> FramePlan::passes_for(const std::vector<Resource>& goals) const {
  std::set<Resource> wanted(goals.begin(), goals.end());
  std::vector<RenderPass> needed;
  for (auto pass = passes.rbegin(); pass != passes.rend(); ++pass) {
    if (!wanted.contains(pass->writes)) continue;
    wanted.insert(pass->reads.begin(), pass->reads.end());
    needed.push_back(*pass);
  }
  std::reverse(needed.begin(), needed.end());
  return needed;
}

FramePlan plan_frame(const Scene& scene, Assets& assets) {
  return Planner(assets).plan(scene);
}

}  // namespace texrender
