#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/file_reader.hpp"
#include "model/foreign.hpp"
#include "scene/light.hpp"
#include "scene/material.hpp"
#include "scene/mesh.hpp"
#include "scene/transform.hpp"

namespace texrender {

struct ModelPart {
  MeshPtr mesh;
  MaterialPtr material;
  dmat4 model_from_mesh{1};
  std::string material_name;
};

struct ModelCamera {
  std::string name;
  std::string node_name;
  bool is_orthographic = false;
  double extent = 45;       ///< From the bottom of the picture to its top: degrees, or else a length.
  dvec2 clip{0, HUGE_VAL};  ///< The nearest and the farthest depth that it shows.
  std::optional<dmat4> model_from_camera;  ///< In a pose, if a node that is shown carries it.

  const std::string& label() const { return name.empty() ? node_name : name; }
};

struct ModelAnimation {
  std::string name;
  double duration = 0;
};

/// A model at one moment, in its own coordinates.
struct Pose {
  std::vector<ModelPart> parts;
  std::vector<Light> lights;
  std::vector<ModelCamera> cameras;
};

/// A parsed and validated model file. It never changes, so scenes and threads can share one.
class Model {
public:
  virtual ~Model() = default;

  /// The rest pose without a `time`. `animation` is a name or an index; empty means the first.
  /// An empty `variant` means the file's usual materials. `hide` holds globs over node, mesh and material names.
  /// Materials and meshes that are not animated are the same objects in every pose.
  virtual Pose pose(std::optional<double> time, const std::string& animation, const std::string& variant = "",
                    const std::vector<std::string>& hide = {}) const = 0;
  /// Refuses a name that none of its materials has.
  virtual void check_material_name(const std::string& name) const = 0;
  virtual std::vector<ModelAnimation> animations() const = 0;
  /// Roughly the memory that it holds, for caches.
  virtual std::size_t byte_size() const = 0;

  std::vector<std::string> variants;
  std::vector<std::string> material_names;
  std::vector<std::string> node_names;  ///< Of an OBJ: its objects and groups.
  std::vector<std::string> mesh_names;
  std::vector<std::string> unsupported;  ///< Extensions that are ignored.
  std::vector<std::string> warnings;     ///< What was skipped, such as an optional extension.
  std::vector<std::string> missing;      ///< Materials and textures that were not found, and done without.
  std::vector<FileStamp> files;          ///< Everything that loading looked at, found or not.
};

/// Whether the path has the extension of a format that is read or converted, in any letter case.
bool is_model_path(const std::string& path);

/// Images that have failed to decode, by ImageFile::path, each with the reason. A model does without them.
using BadImages = std::map<std::string, std::string>;

/// Images are located but not decoded. A bad file is an input Error that starts with its path.
/// `to_edit` keeps what only an edit could show: maps under a factor of 0, and an OBJ's objects as parts of their
/// own.
std::shared_ptr<const Model> load_model(const std::string& path, FileReader& files,
                                        const BadImages& bad_images = {}, bool to_edit = false);

}  // namespace texrender
