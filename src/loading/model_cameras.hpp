#pragma once

#include "geometry/bounds.hpp"
#include "model/model.hpp"
#include "scene/scene.hpp"

namespace texrender {

/// `camera`, in the place that the matrix gives. Its target is the point ahead that is level with the objects'
/// middle.
Camera with_pose(Camera camera, const dmat4& world_from_camera, const Bounds& objects);

/// `camera`, with the place and the lens of the one that it names. `cameras` are those of all the scene's models,
/// in world coordinates.
Camera with_named_camera(Camera camera, const std::vector<ModelCamera>& cameras, const Bounds& objects);

}  // namespace texrender
