#include "plan/frame_plan.hpp"

#include <algorithm>
#include <deque>
#include <map>
#include <set>
#include <utility>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "plan/lights.hpp"

namespace texrender {
namespace {

/// What a pass draws of a material.
enum class Slots { Heights, Alpha, Normals, All };

Slots slots_shown(Pass pass) {
  return pass == Pass::Color ? Slots::All : pass <= Pass::Normal ? Slots::Normals : Slots::Alpha;
}

std::vector<TexturePtr> textures_in(const Material& material, Slots slots) {
  if (slots == Slots::All || (slots == Slots::Alpha && glass_of(material) != nullptr)) return textures_of(material);
  std::vector<TexturePtr> textures;
  if (slots != Slots::Heights) textures = {material.color, material.opacity};
  if (material.displacement && slots != Slots::Alpha) textures.push_back(material.displacement->height);
  if (material.bump && slots == Slots::Normals) textures.push_back(material.bump->height);
  if (material.normal && slots == Slots::Normals) textures.push_back(material.normal->map);
  return textures;
}

void check_film(const Material& material, int object_id, Warnings& warnings) {
  const auto* pbr = std::get_if<PbrSurface>(&material.surface);
  if (pbr == nullptr || is_constant(pbr->iridescence, 0) ||
      std::holds_alternative<Color>(pbr->iridescence_thickness->kind) ||
      upper_bound_of(*pbr->iridescence_thickness) > 1)
    return;
  warnings.add(fmt::format(
      "object number {}: \"iridescence_thickness\" is in nanometres, but its texture stays below 1; give a pattern "
      "\"colors\" such as [200, 700], or \"multiply\" an image by such a number",
      object_id));
}

bool is_fixed_to_the_eye(const Texture& texture) {
  const auto* lookup = std::get_if<EnvironmentTexture>(&texture.kind);
  return texture.mapping.coords == Coords::Eye || (lookup != nullptr && lookup->space == LookupSpace::Eye);
}

/// What has to be drawn before some textures can be read.
struct Sources {
  std::vector<Resource> drawn;
  std::vector<const Environment*> probes;
};

class Planner {
public:
  explicit Planner(Assets& assets) : assets_(assets) {}

  FramePlan plan(const Scene& scene, PassKind goal) {
    add_scene(scene, "");
    add_pass({goal, &scene});
    return {{std::make_move_iterator(scenes_.begin()), std::make_move_iterator(scenes_.end())}, std::move(passes_)};
  }

private:
  void add_scene(const Scene& scene, const std::string& key) {
    if (by_scene_.contains(&scene)) return;
    PlannedScene& planned = scenes_.emplace_back(PlannedScene{&scene, key, set_stage(scene, assets_)});
    by_scene_[&scene] = &planned;
    check_lamp_limit(scene, planned.stage);
    planned.mirrors = find_mirrors(planned.stage, assets_.warnings());
    std::set<const Material*> seen;
    for (const Instance& instance : planned.stage.instances) {
      if (!seen.insert(instance.material.get()).second) continue;
      planned.has_glass = planned.has_glass || glass_of(*instance.material) != nullptr;
      planned.has_eye_textures |= any_within(*instance.material, is_fixed_to_the_eye);
      check_film(*instance.material, instance.object_id, assets_.warnings());
    }
    planned.has_eye_textures |= any_within(*background_of(scene), is_fixed_to_the_eye);
    if (planned.stage.instances.empty() && scene.output.pass != Pass::Color)
      assets_.warnings().add(
          R"(this pass shows only objects, and the scene has none; add "objects", or set "output.pass" to "color")");
    if (planned.stage.instances.empty() && scene.camera.orbit != dvec2(0) && !scene.camera.position)
      assets_.warnings().add(
          R"("camera.orbit" goes round the objects, and the scene has none; turn the camera with "camera.target")");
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

  const Scene* draft_of(PlannedScene& planned) {
    if (!planned.draft) {
      planned.draft = std::make_shared<const Scene>(*planned.scene);
      add_scene(*planned.draft, planned.key + "draft\n");
      scenes_.back().is_draft = true;
    }
    return planned.draft.get();
  }

  /// What drawing the objects for `target` reads.
  void add_objects(const Resource& target, Slots slots, std::vector<Resource>& reads) {
    for (Resource source : object_sources(*target.scene, slots)) {
      PlannedScene& planned = *by_scene_.at(target.scene);
      if (source.kind == PassKind::Probe && target.kind == PassKind::Displacement && !planned.is_draft) {
        source.scene = draft_of(planned);
        source.bounce = std::get<ProbeEnvironment>(source.environment->kind).bounces;
      } else if (source.kind == PassKind::Probe) {
        source.bounce = bounce_shown(target, std::get<ProbeEnvironment>(source.environment->kind).bounces);
        if (source.bounce == 0 || source.object_id == object_left_out(target)) continue;
        if (target.kind == PassKind::Picture) planned.probes.push_back(source);
      }
      reads.push_back(source);
    }
  }

  void add_mirrors(const Resource& target, std::vector<Resource>& reads) {
    const std::vector<Mirror>& mirrors = by_scene_.at(target.scene)->mirrors;
    for (int index = 0; index < std::ssize(mirrors); ++index) {
      const int bounce = bounce_shown(target, mirrors[index].bounces);
      if (bounce > 0 && (target.mirrors.empty() || target.mirrors.back() != index))
        reads.push_back(seen_in_mirror(target, index, bounce));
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

    const bool is_view = target.kind >= PassKind::Glass;
    const Pass shown = target.kind == PassKind::Picture ? scene.output.pass : Pass::Color;
    reads.push_back({PassKind::Camera, &scene});
    add_objects(target, is_view ? slots_shown(shown) : Slots::Alpha, reads);
    if (target.kind == PassKind::Maps) return reads;
    if (is_view && slots_shown(shown) != Slots::Alpha) add_mirrors(target, reads);
    if (target.kind == PassKind::Ground || shown != Pass::Color) return reads;
    if (scene.ground_shadow && has_objects) reads.push_back({PassKind::Ground, &scene});
    if (target.kind == PassKind::Cascades) reads.push_back({PassKind::Shadows, &scene});
    if (!is_view) return reads;

    // A reflection shows the environment even where the picture hides it.
    if (is_camera(target) || !scene.environment) find_sources(scene, *background_of(scene), nullptr, sources);
    if (shows_shadows(scene, by_scene_.at(&scene)->stage)) {
      reads.push_back({PassKind::Shadows, &scene});
      // Late, so that these large maps are drawn just before they are used, and freed just after.
      reads.push_back(from_same_viewpoint(target, PassKind::Cascades));
    }
    if (target.kind != PassKind::Glass && by_scene_.at(&scene)->has_glass)
      reads.push_back(from_same_viewpoint(target, PassKind::Glass));
    return reads;
  }

  void add_pass(const Resource& target) {
    if (!planned_.insert(target).second) return;
    if (target.kind == PassKind::Mirror && ++mirror_views_ > limits::mirror_views) {
      throw input_error(
          "the planar mirrors and their images in each other are past the limit of {}; use fewer, or fewer "
          "\"bounces\"",
          with_commas(limits::mirror_views));
    }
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
  std::size_t mirror_views_ = 0;
};

}  // namespace

bool is_camera(const Resource& resource) {
  return resource.environment == nullptr && resource.mirrors.empty();
}

int object_left_out(const Resource& resource) {
  return resource.mirrors.empty() ? resource.object_id : 0;
}

Resource from_same_viewpoint(Resource resource, PassKind kind) {
  resource.kind = kind;
  return resource;
}

int bounce_shown(const Resource& target, int bounces) {
  if (target.kind < PassKind::Glass) return 0;
  return is_camera(target) ? bounces : target.bounce - 1;
}

Resource seen_in_mirror(const Resource& target, int mirror, int bounce) {
  Resource image = from_same_viewpoint(target, PassKind::Mirror);
  image.bounce = bounce;
  image.mirrors.push_back(mirror);
  return image;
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

FramePlan plan_frame(const Scene& scene, Assets& assets, PassKind goal) {
  return Planner(assets).plan(scene, goal);
}

}  // namespace texrender
