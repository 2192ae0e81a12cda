#include <functional>
#include <set>

#include "base/error.hpp"
#include "base/parallel.hpp"
#include "loading/stage.hpp"

namespace texrender {
namespace {

/// Gathers one task for each file, however often it is used.
class Survey {
public:
  Survey(Assets& assets, bool nested) : assets_(assets), nested_(nested) {}

  void add(const Scene& scene, const Stage& stage) {
    add(scene.environment, scene.color_management);
    if (scene.background) add(scene.background, scene.color_management);
    for (const Instance& instance : stage.instances) {
      if (!is_new(instance.material)) continue;
      add(instance.material->environment, scene.color_management);
      for (const TexturePtr& texture : textures_of(*instance.material)) add(texture, scene.color_management);
    }
  }

  std::vector<std::function<void()>> tasks;

private:
  bool is_new(const std::shared_ptr<const void>& thing) { return thing && seen_.insert(thing).second; }

  void add(const EnvironmentPtr& environment, bool decode) {
    if (!is_new(environment)) return;
    const auto* file = std::get_if<ImageEnvironment>(&environment->kind);
    const auto* cube = std::get_if<FacesEnvironment>(&environment->kind);
    if (cube != nullptr || (file != nullptr && paths_.insert("environment " + file->path).second)) {
      tasks.emplace_back([&assets = assets_, environment, decode] { assets.environment(*environment, decode); });
    }
    if (cube == nullptr) return;
    for (const TexturePtr& face : cube->faces) add(face, decode);
  }

  void add(const TexturePtr& texture, bool decode) {
    if (std::holds_alternative<Color>(texture->kind) || !is_new(texture)) return;
    for (const TexturePtr& input : inputs_of(*texture)) add(input, decode);
    if (const auto* lookup = std::get_if<EnvironmentTexture>(&texture->kind)) add(lookup->map, decode);
    const auto* image = std::get_if<ImageTexture>(&texture->kind);
    if (image == nullptr) return;
    const auto* file = std::get_if<ImageFile>(&image->source);
    if (file != nullptr && (file->embedded ? is_new(file->embedded) : paths_.insert(file->path).second)) {
      tasks.emplace_back(
          [&assets = assets_, texture, file] { within(texture->place, [&] { assets.image(*file); }); });
    }
    const auto* picture = std::get_if<ScenePicture>(&image->source);
    if (picture != nullptr && nested_ && is_new(picture->scene))
      add(*picture->scene, set_stage(*picture->scene, assets_));
  }

  Assets& assets_;
  bool nested_;
  std::set<std::shared_ptr<const void>> seen_;
  std::set<std::string> paths_;
};

}  // namespace

void preload(const Scene& scene, const Stage& stage, Assets& assets, bool nested) {
  Survey survey(assets, nested);
  survey.add(scene, stage);
  parallel_for(survey.tasks.size(), [&](std::size_t i) { survey.tasks[i](); });
}

}  // namespace texrender
