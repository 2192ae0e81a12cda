#pragma once

#include <span>

#include "geometry/polyhedron.hpp"
#include "loading/assets.hpp"
#include "scene/shot_record.hpp"

namespace texrender {

/// One mesh in its place.
struct Instance {
  GeometryPtr geometry;
  GeometryPtr undisplaced;  ///< Only once `geometry` has been displaced.
  MaterialPtr material;
  std::string material_name;  ///< In its model.
  dmat4 world_from_object{1};
  dmat4 object_from_mesh{1};  ///< For the parts of a model.
  Bounds object_bounds;       ///< Of the whole object, in its own coordinates.
  Bounds world_bounds;        ///< Of this mesh, with room for heights from 0 to 1 and for all that do occur.
  /// Shaders get object coordinates and uvs relative to these, so that floats keep their detail far from 0.
  dvec3 object_origin{0};
  dvec2 uv_origin{0};
  int object_id = 0;      ///< From 1, in the order of the file; the parts of a model share one.
  int mirror = -1;        ///< If its material is planar: which of the plan's mirrors it is part of.
  float sprite_size = 0;  ///< In pixels, for points and lines.
  bool round = false;
  bool camera_visible = true;
  bool is_built_in = false;  ///< A shape of ours, whose faces never lie on each other.

  dmat4 world_from_mesh() const { return world_from_object * object_from_mesh; }
  OrientedBox box() const { return {geometry->bounds, world_from_mesh()}; }
  bool is_triangles() const { return geometry->drawn_from == Primitive::Triangles; }
  /// How far a height of 1 displaces a vertex, in world units.
  double reach() const;
};

/// A scene's tree of objects as a flat list, with its models posed.
struct Stage {
  std::vector<Instance> instances;
  std::vector<Light> model_lights;
  Camera camera;  ///< The scene's, or the one of a model that it names.
  Bounds bounds;

  std::span<const Instance> parts_of(int object_id) const;
};

/// Refuses an object that is too large or too far for floats.
void check_reach(const Instance& instance);

/// Displacement is left to the renderer, since heights come from shaders.
Stage set_stage(const Scene& scene, Assets& assets);

/// The objects that have shapes, in the order of their `object_id`, with no boxes.
std::vector<ObjectRecord> numbered_objects(const Scene& scene);

/// Reads every file that the scene's textures and environments name, on all cores, so that faults show before
/// anything is drawn. With `nested`, the scenes inside it are staged and read too. False if a model has
/// turned out to lack an image, so that the scene must be staged again.
bool preload(const Scene& scene, const Stage& stage, Assets& assets, bool nested);

}  // namespace texrender
