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
  if (extension == ".gltf" || extension == ".glb" || is_converted_model(path)) return models::load_gltf;
  if (extension == ".obj") return models::load_obj;
  if (extension == ".stl") return models::load_stl;
  if (extension == ".ply") return models::load_ply;
  return nullptr;
}

}  // namespace

bool is_model_path(const std::string& path) {
  return loader_for(path) != nullptr;
}

std::shared_ptr<const Model> load_model(const std::string& path, FileReader& files, const BadImages& bad_images,
                                        bool to_edit) {
  refuse_foreign_model(path);
  const Loader load = loader_for(path);
  if (load == nullptr)
    throw input_error("{}: a model must be a .gltf, .glb, .obj, .stl, .ply, .fbx, .dae or .3ds file", path);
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
    if (is_converted_model(path)) bytes = converted_to_glb(path, files);
    // A binary STL may begin with anything.
    if (load != models::load_stl && !is_converted_model(path)) bytes = models::as_narrow_text(std::move(bytes));
    load(std::move(bytes), source, *rig);
    models::drop_stray_slivers(*rig);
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
