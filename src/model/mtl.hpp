#pragma once

#include "model/source.hpp"
#include "scene/material.hpp"

namespace texrender::models {

/// If the first line of an OBJ or an MTL names Blender: its version, or else infinity.
std::optional<double> blender_version(std::string_view file);

/// The materials of an OBJ file.
class MaterialLibrary {
public:
  /// `model_size` is the diagonal of the model's bounding box, which bumps are scaled to. `blender` is the OBJ's
  /// version.
  MaterialLibrary(Source& source, float model_size, std::optional<double> blender)
      : source_(source), model_size_(model_size), blender_(blender) {}

  /// False if there is no such file.
  bool add_file(const std::string& name);
  std::optional<Material> find(const std::string& name) const;

private:
  struct Definition {
    std::string folder;
    std::optional<double> blender;
    std::map<std::string, std::string> statements;  ///< By keyword, in lower case.
  };

  Source& source_;
  float model_size_;
  std::optional<double> blender_;
  std::set<std::string> paths_;
  std::map<std::string, Definition> definitions_;
};

}  // namespace texrender::models
