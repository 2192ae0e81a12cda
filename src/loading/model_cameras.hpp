#pragma once

#include "geometry/bounds.hpp"
#include "model/model.hpp"
#include "scene/scene.hpp"

namespace texrender {

/// `camera`, with the place and the lens of the one that it names. `cameras` are those of all the scene's models,
/// in world coordinates. A turntable then carries it round the point ahead that is level with the objects' middle.
Camera with_named_camera(Camera camera, const std::vector<ModelCamera>& cameras, const Bounds& objects);

}  // namespace texrender
