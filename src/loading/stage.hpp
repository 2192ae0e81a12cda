#pragma once

#include "loading/assets.hpp"

namespace texrender {

/// One mesh in its place.
struct Instance {
  GeometryPtr geometry;
  MaterialPtr material;
  dmat4 world_from_object{1};
  dmat4 object_from_mesh{1};  ///< For the parts of a model.
  Bounds object_bounds;       ///< Of the whole object, in its own coordinates.
  Bounds world_bounds;        ///< Of this mesh, with room for displacement.
  int object_id = 0;          ///< From 1, in the order of the file; the parts of a model share one.
  float sprite_size = 0;      ///< In pixels, for points and lines.
  bool round = false;

  dmat4 world_from_mesh() const { return world_from_object * object_from_mesh; }
  /// How far displacement can move a vertex, in world units.
  double reach() const;
};

/// A scene's tree of objects as a flat list, with its models posed.
struct Stage {
  std::vector<Instance> instances;
  std::vector<Light> model_lights;
  Bounds bounds;
};

Stage set_stage(const Scene& scene, Assets& assets);

/// Reads every file that the scene's textures and environments name, on all cores, so that faults show before
/// anything is drawn. With `nested`, the scenes inside it are staged and read too.
void preload(const Scene& scene, const Stage& stage, Assets& assets, bool nested);

}  // namespace texrender
