#pragma once

#include <functional>
#include <map>
#include <set>

#include "image/image.hpp"
#include "scene/material.hpp"
#include "scene/material_values.hpp"
#include "scene/mesh.hpp"
#include "scene/udim.hpp"

namespace texrender {

/// `Material` stands for all the maps of the material's slots.
enum class MeshMap {
  Material,
  Occlusion,
  Light,
  Curvature,
  Thickness,
  Position,
  WorldNormal,
  BentNormal,
  Id,
  Layout
};

inline constexpr std::array mesh_map_names{"material", "occlusion",    "light",       "curvature", "thickness",
                                           "position", "world_normal", "bent_normal", "id",        "layout"};

/// The maps of one uv layout.
struct BakedSet {
  std::string name;  ///< Of its material or its object.
  int tile = first_tile;
  /// RGB. Floats are linear; whole numbers are as a file is to hold them.
  std::map<std::string, Image> maps;
  std::optional<double> cage;

  // Only for a model:
  std::vector<int> object_ids;  ///< The objects that use this set.
  Mesh mesh;                    ///< In those objects' coordinates, relative to `origin`.
  dvec3 origin{0};
  MaterialPtr material;
  MaterialValues constants;  ///< For the slots that have no map.
  bool has_alpha = false;
  float glass_scale = 1;
};

struct ObjectRange {
  int first = 1;
  int last = 1;

  bool holds(int object_id) const { return object_id >= first && object_id <= last; }
};

struct BakeRequest {
  ObjectRange objects;
  std::string material;               ///< If not empty, only the parts with this material are baked.
  std::optional<ObjectRange> source;  ///< Other objects, whose surface is projected onto `objects`.
  std::set<MeshMap> maps;
  ivec2 size{1024};
  std::optional<double> reach;
  std::optional<double> cage;
  std::optional<int> simplify;
  bool in_second_uvs = false;
  bool per_material = false;
  bool unwraps = false;
  bool makes_model = false;
  bool wants_floats = false;
  std::function<void(BakedSet)> deliver;

  /// Whether the material maps are made by finding a surface point for each texel, rather than by drawing the
  /// meshes into their own uvs.
  bool transfers() const { return source || in_second_uvs || makes_model; }
};

}  // namespace texrender
