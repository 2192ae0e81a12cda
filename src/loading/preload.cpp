#include <functional>
#include <set>

#include "base/error.hpp"
#include "base/parallel.hpp"
#include "loading/stage.hpp"

namespace texrender {
namespace {

/// Gathers one task for each file, however often it is used.
class FileTasks {
public:
  FileTasks(Assets& assets, bool nested) : assets_(assets), nested_(nested) {}

  void add(const Scene& scene, const Stage& stage) {
    add(scene.environment, scene.color_management);
    if (scene.background) add(scene.background, scene.color_management);
    for (const Instance& instance : stage.instances) {
      if (!is_new(instance.material)) continue;
      add(instance.material->environment, scene.color_management);
      for (const TexturePtr& texture : textures_of(*instance.material)) add(texture, scene.color_management);
    }
  }

  struct Task {
    std::function<std::vector<std::string>()> read;  ///< Returns warnings.
    const ImageFile* image = nullptr;
  };
  std::vector<Task> tasks;

private:
  bool is_new(const std::shared_ptr<const void>& thing) { return thing && seen_.insert(thing).second; }

  void add(const EnvironmentPtr& environment, bool decode) {
    if (!is_new(environment)) return;
    const auto* file = std::get_if<ImageEnvironment>(&environment->kind);
    const auto* cube = std::get_if<FacesEnvironment>(&environment->kind);
    if (cube != nullptr || (file != nullptr && paths_.insert("environment " + file->path).second)) {
      tasks.push_back({[&assets = assets_, environment, decode] {
        const EnvironmentMapPtr map = assets.environment(*environment, decode);
        return map ? map->warnings() : std::vector<std::string>();
      }});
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
      const auto read = [&assets = assets_, texture, file]() -> std::vector<std::string> {
        const std::string doubt =
            within(file->is_optional ? "" : texture->place, [&] { return assets.image(*file)->tags.warning; });
        return {doubt.empty() ? "" : file->path + ": " + doubt};
      };
      tasks.push_back({read, file});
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

bool preload(const Scene& scene, const Stage& stage, Assets& assets, bool nested) {
  FileTasks files(assets, nested);
  files.add(scene, stage);
  std::vector<std::vector<std::string>> warnings(files.tasks.size());
  std::vector<std::string> failures(files.tasks.size());
  parallel_for(files.tasks.size(), [&](std::size_t i) {
    const FileTasks::Task& task = files.tasks[i];
    try {
      warnings[i] = task.read();
    } catch (const Error& error) {
      if (error.code() != ExitCode::BadInput || task.image == nullptr || !task.image->is_optional) throw;
      failures[i] = error.what();
    }
  });
  bool is_whole = true;
  for (std::size_t i = 0; i < files.tasks.size(); ++i) {
    for (const std::string& warning : warnings[i]) assets.warnings().add(warning);
    if (!failures[i].empty() && assets.do_without(*files.tasks[i].image, failures[i])) is_whole = false;
  }
  return is_whole;
}

}  // namespace texrender
