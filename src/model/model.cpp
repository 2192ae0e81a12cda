#include "model/model.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/path.hpp"
#include "model/formats.hpp"

namespace texrender {
namespace {

using Loader = void (*)(Bytes, models::Source&, models::Rig&);

Loader loader_for(const std::string& path) {
  const std::string extension = extension_of(path);
  if (extension == ".gltf" || extension == ".glb") return models::load_gltf;
  if (extension == ".obj") return models::load_obj;
  if (extension == ".stl") return models::load_stl;
  if (extension == ".ply") return models::load_ply;
  return nullptr;
}

}  // namespace

bool is_model_path(const std::string& path) {
  return loader_for(path) != nullptr;
}

void refuse_foreign_model(const std::string& path) {
  static const std::map<std::string, std::string> formats{{".fbx", "FBX"},  {".dae", "COLLADA"}, {".3mf", "3MF"},
                                                          {".3ds", "3DS"},  {".usd", "USD"},     {".usda", "USD"},
                                                          {".usdc", "USD"}, {".usdz", "USD"}};
  const auto found = formats.find(extension_of(path));
  if (found == formats.end()) return;
  const std::string converted = stem_of(path) + ".glb";
  throw input_error(
      "{}: {} is not supported; convert it to glTF with `{}`", path, found->second,
      found->second != "USD"
          ? fmt::format("assimp export '{}' '{}'", path, converted)
          : fmt::format("blender -b --python-expr \"import bpy; bpy.ops.wm.read_homefile(use_empty=True); "
                        "bpy.ops.wm.usd_import(filepath='{}'); bpy.ops.export_scene.gltf(filepath='{}')\"",
                        path, converted));
}

std::shared_ptr<const Model> load_model(const std::string& path, FileReader& files, const BadImages& bad_images,
                                        bool to_edit) {
  refuse_foreign_model(path);
  const Loader load = loader_for(path);
  if (load == nullptr) throw input_error("{}: a model must be a .gltf, .glb, .obj, .stl or .ply file", path);
  models::Source source(path, files, bad_images);
  source.to_edit = to_edit;
  Bytes bytes = source.read(path);
  auto rig = std::make_shared<models::Rig>();
  rig->path = path;
  within(path, [&] {
    if (bytes.empty()) throw input_error("no geometry: the file is empty");
    if (as_text(bytes).starts_with("version https://git-lfs")) {
      throw input_error("this is a Git LFS pointer and not the model; run `git lfs pull`");
    }
    // A binary STL may begin with anything.
    if (load != models::load_stl) bytes = models::as_narrow_text(std::move(bytes));
    load(std::move(bytes), source, *rig);
    const auto is_drawn = [&](const models::Node& node) {
      return node.shape >= 0 && !rig->shapes[node.shape].empty();
    };
    if (std::none_of(rig->nodes.begin(), rig->nodes.end(), is_drawn)) {
      throw input_error("no geometry: it has no triangles, lines or points to show");
    }
  });
  source.hand_notes_to(*rig);
  return rig;
}

}  // namespace texrender
