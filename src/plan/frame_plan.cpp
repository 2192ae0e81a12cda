#include "plan/frame_plan.hpp"

#include <algorithm>
#include <deque>
#include <glm/common.hpp>
#include <map>
#include <set>
#include <utility>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "plan/lights.hpp"
#include "scene/udim.hpp"

namespace texrender {
namespace {

/// What a pass draws of a material.
enum class Slots { Heights, Alpha, Normals, All, AllTraced };

Slots slots_shown(Pass pass) {
  return pass == Pass::Color ? Slots::All : pass <= Pass::Normal ? Slots::Normals : Slots::Alpha;
}

std::vector<TexturePtr> textures_in(const Material& material, Slots slots) {
  if (slots >= Slots::All || (slots == Slots::Alpha && glass_of(material) != nullptr)) return textures_of(material);
  std::vector<TexturePtr> textures;
  if (slots != Slots::Heights) textures = {material.color, material.opacity};
  if (material.displacement && slots != Slots::Alpha) textures.push_back(material.displacement->height);
  if (material.parallax && slots != Slots::Heights) textures.push_back(material.parallax->height);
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

/// Warns of a face in a UDIM tile that some image of its material lacks.
void check_tiles(const Instance& instance, Warnings& warnings) {
  any_within(*instance.material, [&, &mesh = *instance.geometry->mesh](const Texture& texture) {
    const auto* file = source_of_image<ImageFile>(texture);
    if (file == nullptr || file->tiles.empty() || texture.mapping.is_named() || mesh.uvs.empty()) return false;
    for (std::size_t i = 0; i + 2 < mesh.indices.size(); i += 3) {
      const vec2 sum = mesh.uvs[mesh.indices[i]] + mesh.uvs[mesh.indices[i + 1]] + mesh.uvs[mesh.indices[i + 2]];
      const std::optional<int> tile = tile_at(dvec2(sum) / 3.0 + instance.uv_origin);
      if (!tile || file->tiles.contains(*tile)) continue;
      warnings.add(fmt::format("{}: there is no file for tile {}, where object number {} has faces", file->path,
                               *tile, instance.object_id));
      break;
    }
    return false;
  });
}

BuffersPass buffers_pass(const Scene& scene, const Texture& texture, const std::optional<ivec2>& picture,
                         const Clock& clock) {
  const auto& shader = std::get<GlslTexture>(texture.kind);
  const dvec2 size = glm::ceil(shader.resolution.value_or(picture.value_or(ivec2(GlslTexture::usual_resolution))));
  const double frames = std::max(clock.frame(), 0.0) + 1;
  if (std::max(size.x, size.y) > limits::buffer_side || frames > limits::frames ||
      frames * size.x * size.y * static_cast<double>(shader.buffers.size()) > limits::buffer_pixels)
    throw input_error(
        R"({}{:.0f} frames of {:.0f}x{:.0f} in {} buffers are past the limits of {} pixels a side, {} frames and {} pixels )"
        R"(in all; give an earlier time, or a lower "resolution")",
        texture.place.empty() ? "" : texture.place + ": ", frames, size.x, size.y, shader.buffers.size(),
        with_commas(limits::buffer_side), with_commas(limits::frames), with_commas(limits::buffer_pixels));
  return {{&scene}, &shader, picture.has_value(), static_cast<int>(size.x), static_cast<int>(size.y)};
}

bool is_fixed_to_the_eye(const Texture& texture) {
  const auto* lookup = std::get_if<EnvironmentTexture>(&texture.kind);
  return texture.mapping.coords == Coords::Eye || (lookup != nullptr && lookup->space == LookupSpace::Eye);
}

/// What has to be drawn before some textures can be read.
struct Sources {
  std::vector<RenderPass> drawn;
  std::vector<const Environment*> probes;
  std::optional<ivec2> picture;  ///< The size of the picture, if the textures fill one.
};

class Planner {
public:
  explicit Planner(Assets& assets) : assets_(assets) {}

  FramePlan plan(const Scene& scene, const RenderPass& goal) {
    add_scene(scene, "", std::nullopt);
    add_pass(goal);
    return {{std::make_move_iterator(scenes_.begin()), std::make_move_iterator(scenes_.end())}, std::move(passes_)};
  }

private:
  void add_scene(const Scene& scene, const std::string& key, const std::optional<Trace>& outer_trace) {
    if (by_scene_.contains(&scene)) return;
    PlannedScene& planned = scenes_.emplace_back(PlannedScene{
        &scene, key, set_stage(scene, assets_), scene.names_trace || scene.trace ? scene.trace : outer_trace});
    by_scene_[&scene] = &planned;
    check_lamp_limit(scene, planned.stage);
    planned.mirrors = find_mirrors(planned.stage, planned.is_traced(), assets_.warnings());
    std::set<const Material*> seen;
    for (const Instance& instance : planned.stage.instances) {
      if (!seen.insert(instance.material.get()).second) continue;
      check_tiles(instance, assets_.warnings());
      planned.has_glass = planned.has_glass || glass_of(*instance.material) != nullptr;
      planned.has_eye_textures |= any_within(*instance.material, is_fixed_to_the_eye);
      check_film(*instance.material, instance.object_id, assets_.warnings());
    }
    planned.has_eye_textures |= any_within(*background_of(scene), is_fixed_to_the_eye);
    for (const auto& [is_set, name] : {std::pair(scene.camera.aperture > 0, "camera.aperture"),
                                       {scene.output.white_page, "output.white_page"}}) {
      if (is_set && !planned.trace)
        assets_.warnings().add(fmt::format(R"("{}" has no effect on a raster picture; give --trace)", name));
    }
    if (planned.stage.instances.empty() && scene.output.pass != Pass::Color)
      assets_.warnings().add(
          R"(this pass shows only objects, and the scene has none; add "objects", or set "output.pass" to "color")");
    if (planned.stage.instances.empty() && scene.camera.orbit != dvec2(0) && !planned.stage.camera.position)
      assets_.warnings().add(
          R"("camera.orbit" goes round the objects, and the scene has none; turn the camera with "camera.target")");
  }

  void find_sources(const Scene& scene, const EnvironmentPtr& environment, Sources& sources) {
    if (!environment) return;
    if (std::holds_alternative<ProbeEnvironment>(environment->kind)) sources.probes.push_back(environment.get());
    if (is_drawn(*environment)) sources.drawn.push_back(FacesPass{{&scene}, environment.get()});
  }

  /// A look-up that names no map reads `usual`.
  void find_sources(const Scene& scene, const Texture& texture, const EnvironmentPtr& usual, Sources& sources) {
    for (const TexturePtr& input : inputs_of(texture)) find_sources(scene, *input, usual, sources);
    if (const auto* lookup = std::get_if<EnvironmentTexture>(&texture.kind))
      find_sources(scene, lookup->map ? lookup->map : usual, sources);
    if (const auto* shader = std::get_if<GlslTexture>(&texture.kind); shader != nullptr && !shader->buffers.empty())
      sources.drawn.push_back(buffers_pass(scene, texture, sources.picture, clock_of(*scenes_.front().scene)));
    if (const auto* picture = source_of_image<ScenePicture>(texture)) {
      const PlannedScene& outer = *by_scene_.at(&scene);
      add_scene(*picture->scene, outer.key + texture.place + "\n", outer.trace);
      sources.drawn.push_back(PicturePass{{{picture->scene.get()}}});
    }
  }

  /// The passes that the scene's objects read. Their probes are listed with a bounce of 0.
  const std::vector<RenderPass>& object_sources(const Scene& scene, Slots slots) {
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
        const bool is_followed = slots == Slots::AllTraced && shows_the_scene(material.environment);
        if (slots >= Slots::All && is_reflective(material) && !is_followed)
          find_sources(scene, material.environment, shared);
        probes_by_material[&material] = std::exchange(shared.probes, {});
      }
      for (const Environment* probe : probes_by_material[&material])
        shared.drawn.push_back(ProbePass{{{&scene, probe, instance.object_id}}});
    }
    return entry->second = without_repeats(shared.drawn);
  }

  /// In their first order, which does not depend on addresses.
  static std::vector<RenderPass> without_repeats(std::vector<RenderPass> passes) {
    std::set<RenderPass> seen;
    std::erase_if(passes, [&](const RenderPass& each) { return !seen.insert(each).second; });
    return passes;
  }

  const Scene* draft_of(PlannedScene& planned) {
    if (!planned.draft) {
      planned.draft = std::make_shared<const Scene>(*planned.scene);
      add_scene(*planned.draft, planned.key + "draft\n", planned.trace);
      scenes_.back().is_draft = true;
    }
    return planned.draft.get();
  }

  using Reads = std::vector<RenderPass>;

  /// What some slots of the objects read. `choose` sets the bounce of each probe, or leaves it at 0 for none.
  Reads object_reads(const Scene& scene, Slots slots, const std::function<void(Eye&, int bounces)>& choose = {}) {
    Reads reads;
    for (RenderPass source : object_sources(scene, slots)) {
      if (auto* probe = std::get_if<ProbePass>(&source)) {
        if (choose) choose(probe->eye, std::get<ProbeEnvironment>(probe->eye.probe->kind).bounces);
        if (probe->eye.bounce == 0) continue;
      }
      reads.push_back(source);
    }
    return reads;
  }

  Reads with_camera(const Scene* scene, Reads reads) {
    reads.insert(reads.begin(), CameraPass{{scene}});
    return reads;
  }

  Reads with_ground(const Scene* scene, Reads reads) {
    if (scene->ground_shadow && !by_scene_.at(scene)->stage.instances.empty()) reads.push_back(GroundPass{{scene}});
    return reads;
  }

  Reads seen_by(const Eye& eye, Slots slots) {
    return with_camera(eye.scene, object_reads(*eye.scene, slots, [&](Eye& probe, int bounces) {
                         if (probe.object_id != eye.object_left_out()) probe.bounce = eye.bounce_shown(bounces);
                       }));
  }

  /// What a picture of the objects reads.
  Reads picture_reads(const Eye& eye, Pass shown, bool with_glass) {
    const Scene& scene = *eye.scene;
    const PlannedScene& planned = *by_scene_.at(&scene);
    const bool is_traced = eye.is_camera() && planned.is_traced();
    Sources sources{seen_by(eye, is_traced ? Slots::AllTraced : slots_shown(shown))};
    Reads& reads = sources.drawn;
    for (int index = 0; index < std::ssize(planned.mirrors) && slots_shown(shown) != Slots::Alpha; ++index) {
      Eye mirrored = eye;
      mirrored.bounce = eye.bounce_shown(planned.mirrors[index].bounces);
      mirrored.mirrors.push_back(index);
      if (mirrored.bounce > 0 && (eye.mirrors.empty() || eye.mirrors.back() != index))
        reads.push_back(MirrorPass{{mirrored}});
    }
    if (shown != Pass::Color) return reads;
    sources.picture = ivec2(scene.output.width, scene.output.height);
    // A reflection shows the environment even where the picture hides it.
    if (eye.is_camera() || !scene.environment) find_sources(scene, *background_of(scene), nullptr, sources);
    if (is_traced) return reads;
    reads = with_ground(&scene, reads);
    // Late, so that the large cascades are drawn just before they are used, and freed just after.
    if (shows_shadows(scene, planned.stage))
      reads.insert(reads.end(), {ShadowsPass{{&scene}}, CascadesPass{{eye}}});
    if (with_glass && planned.has_glass) reads.push_back(GlassPass{{eye}});
    return reads;
  }

  Reads reads_of(const FacesPass& pass) {
    const auto& cube = std::get<FacesEnvironment>(pass.environment->kind);
    Sources sources{.picture = ivec2(cube.size)};
    for (const TexturePtr& face : cube.faces) find_sources(*pass.scene, *face, nullptr, sources);
    return sources.drawn;
  }
  Reads reads_of(const BuffersPass& pass) {
    Sources sources{.picture = ivec2(pass.width, pass.height)};
    for (const auto& [name, buffer] : pass.shader->buffers) find_sources(*pass.scene, *buffer, nullptr, sources);
    return sources.drawn;
  }
  Reads reads_of(const DisplacementPass& pass) {
    PlannedScene& planned = *by_scene_.at(pass.scene);
    return object_reads(*pass.scene, Slots::Heights, [&](Eye& probe, int bounces) {
      if (!planned.is_draft) probe = {draft_of(planned), probe.probe, probe.object_id, bounces};
    });
  }
  Reads reads_of(const CameraPass& pass) { return {DisplacementPass{{pass.scene}}}; }
  Reads reads_of(const GroundPass& pass) {
    return with_camera(pass.scene, object_reads(*pass.scene, Slots::Alpha));
  }
  Reads reads_of(const ShadowsPass& pass) { return with_ground(pass.scene, reads_of(GroundPass{{pass.scene}})); }
  Reads reads_of(const CascadesPass& pass) {
    Reads reads = reads_of(ShadowsPass{{pass.eye.scene}});
    reads.push_back(ShadowsPass{{pass.eye.scene}});
    return reads;
  }
  Reads reads_of(const GlassPass& pass) { return picture_reads(pass.eye, Pass::Color, false); }
  Reads reads_of(const ProbePass& pass) { return picture_reads(pass.eye, Pass::Color, true); }
  Reads reads_of(const MapsPass& pass) { return seen_by(pass.eye, Slots::All); }
  Reads reads_of(const MirrorPass& pass) {
    if (++mirror_views_ <= limits::mirror_views) return picture_reads(pass.eye, Pass::Color, true);
    throw input_error(
        "the planar mirrors and their images in each other are past the limit of {}; use fewer, or fewer "
        "\"bounces\"",
        with_commas(limits::mirror_views));
  }
  Reads reads_of(const PicturePass& pass) {
    Reads reads = picture_reads(pass.eye, pass.eye.scene->output.pass, true);
    for (const RenderPass& source : reads) {
      if (const auto* probe = std::get_if<ProbePass>(&source))
        by_scene_.at(pass.eye.scene)->probes.push_back(probe->eye);
    }
    return reads;
  }

  void add_pass(const RenderPass& pass) {
    if (!planned_.insert(pass).second) return;
    Reads reads = without_repeats(std::visit([&](const auto& each) { return reads_of(each); }, pass));
    for (const RenderPass& source : reads) add_pass(source);
    passes_.push_back({pass, std::move(reads)});
  }

  Assets& assets_;
  std::deque<PlannedScene> scenes_;
  std::map<const Scene*, PlannedScene*> by_scene_;
  std::map<std::pair<const Scene*, Slots>, std::vector<RenderPass>> object_sources_;
  std::set<RenderPass> planned_;
  std::vector<PlannedPass> passes_;
  std::size_t mirror_views_ = 0;
};

}  // namespace

const PlannedScene& FramePlan::planned(const Scene* scene) const {
  return *std::find_if(scenes.begin(), scenes.end(), [&](const PlannedScene& each) { return each.scene == scene; });
}

std::vector<PlannedPass> FramePlan::passes_for(const std::vector<RenderPass>& goals) const {
  std::set<RenderPass> wanted(goals.begin(), goals.end());
  std::vector<PlannedPass> needed;
  for (auto pass = passes.rbegin(); pass != passes.rend(); ++pass) {
    if (!wanted.contains(pass->pass)) continue;
    wanted.insert(pass->reads.begin(), pass->reads.end());
    needed.push_back(*pass);
  }
  std::reverse(needed.begin(), needed.end());
  return needed;
}

FramePlan plan_frame(const Scene& scene, Assets& assets, const RenderPass& goal) {
  return Planner(assets).plan(scene, goal);
}

FramePlan plan_frame(const Scene& scene, Assets& assets) {
  return plan_frame(scene, assets, PicturePass{{{&scene}}});
}

}  // namespace texrender
