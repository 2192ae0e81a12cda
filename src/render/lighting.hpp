#pragma once

#include <functional>

#include "render/shot.hpp"

namespace texrender {

/// Draws everything that casts shadows, from both sides: the depth in render space, and alpha where there is any.
using PaintDepth = std::function<Image(const View&)>;

/// The lights that a scene names or implies. With no lights and no environment, classic materials get a rig of
/// lamps that follows the camera, and `physical` ones the studio environment.
std::vector<Light> lights_of(const Scene& scene, const Stage& stage, const dmat3& camera_axes, bool physical);

Lighting make_lighting(const std::vector<Light>& lights, const Stage& stage, const RenderSpace& space,
                       bool decode_colors, const PaintDepth& paint_depth);

/// The invisible floor under the objects, with their soft contact shadow as its opacity.
Instance make_ground(const GroundShadow& ground, const Stage& stage, const RenderSpace& space,
                     const PaintDepth& paint_depth);

}  // namespace texrender
